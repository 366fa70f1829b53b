include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# An installed program must outlive the build folder, so it takes along the libraries that were
# unpacked there. `way` leads to them from the program.
function(install_unpacked_libraries target destination way component)
  if(NOT EXISTS ${unpacked}/usr/include)
    return()
  endif()
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${way}")
  install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND
    \"${PROJECT_SOURCE_DIR}/scripts/copy-libraries\" \"$<TARGET_FILE:${target}>\" \"${unpacked}\"
    \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${destination}\")" COMPONENT ${component})
endfunction()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/netspread)
install(TARGETS netspread EXPORT netspreadTargets)
install(TARGETS netspread_cli)
if(NOT SKBUILD)
  install_unpacked_libraries(netspread_cli ${CMAKE_INSTALL_LIBDIR}/netspread
    ../${CMAKE_INSTALL_LIBDIR}/netspread Unspecified)
endif()
install(DIRECTORY include/netspread TYPE INCLUDE)
install(EXPORT netspreadTargets NAMESPACE netspread:: DESTINATION ${package_dir})
write_basic_package_version_file(netspreadConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/netspreadConfig.cmake ${PROJECT_BINARY_DIR}/netspreadConfigVersion.cmake
        DESTINATION ${package_dir})
