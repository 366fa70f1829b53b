# To work on the package: cmake -B build -DNETSPREAD_PYTHON=ON, and build netspread_python. Then
# build/python holds the package, with links to the sources here. pytest looks there by itself.
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)
set(package ${CMAKE_CURRENT_BINARY_DIR}/netspread)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(netspread_python NB_SUPPRESS_WARNINGS ${sources})
target_compile_options(nanobind-static PRIVATE -w) # Its warnings are not ours to mend.
target_link_libraries(netspread_python PRIVATE netspread_private)
target_link_options(netspread_python PRIVATE LINKER:--exclude-libs,ALL)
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
  install(TARGETS netspread_python DESTINATION netspread COMPONENT python)
  install(TARGETS netspread_cli DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()
