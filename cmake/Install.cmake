include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/netspread)
install(TARGETS netspread EXPORT netspreadTargets)
install(TARGETS netspread_cli)
install(DIRECTORY include/netspread TYPE INCLUDE)
install(EXPORT netspreadTargets NAMESPACE netspread:: DESTINATION ${package_dir})
write_basic_package_version_file(netspreadConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/netspreadConfig.cmake ${PROJECT_BINARY_DIR}/netspreadConfigVersion.cmake
        DESTINATION ${package_dir})
