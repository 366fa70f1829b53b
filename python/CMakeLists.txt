# To work on the package: cmake -B build -DNETSPREAD_PYTHON=ON, and build netspread_python. Then
# build/python holds the package, with links to the sources here. pytest looks there by itself.
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)
set(package ${CMAKE_CURRENT_BINARY_DIR}/netspread)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
# With nanobind's own part in a package apart, the module needs only the stable ABI of Python 3.11.
# Its name on PyPI becomes a macro, in which clang-tidy would take a hyphen for a minus.
nanobind_add_module(netspread_python NB_SUPPRESS_WARNINGS BACKEND_MODULE nanobind_backend
  BACKEND_PYPI nanobind_backend STABLE_ABI_VERSION 3.11 ${sources})
target_link_libraries(netspread_python PRIVATE netspread_private)
if(NOT APPLE)
  target_link_options(netspread_python PRIVATE LINKER:--exclude-libs,ALL)
endif()
set_target_properties(netspread_python PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS netspread/*.py netspread/*.pyi netspread/py.typed)
foreach(module ${modules})
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()

add_custom_command(TARGET netspread_python POST_BUILD VERBATIM
  COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py ${package})
set_property(TARGET netspread_python PROPERTY LINK_DEPENDS
  ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py ${package}/_commands.py ${package}/_table.py)

if(SKBUILD)
  install(FILES ${package}/_commands.pyi DESTINATION netspread COMPONENT python)
  install(FILES _netspread_command.py DESTINATION . COMPONENT python)
  foreach(target netspread_python netspread_cli)
    install(TARGETS ${target} DESTINATION netspread COMPONENT python)
    install_unpacked_libraries(${target} netspread/libraries libraries python)
  endforeach()
endif()
