file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(netspread_cli ${sources})
target_link_libraries(netspread_cli PRIVATE netspread_private CLI11::CLI11)
unite_by_folder(netspread_cli)
target_compile_options(netspread_cli PRIVATE -O0) # Nothing here is hot, and CLI11 optimises slowly.
set_target_properties(netspread_cli PROPERTIES
  OUTPUT_NAME netspread RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
