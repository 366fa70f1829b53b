# All but main(), which the two programs share.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(front STATIC ${sources})
target_include_directories(front PUBLIC .)
target_link_libraries(front PUBLIC netspread_private PRIVATE CLI11::CLI11)
unite_by_folder(front)
# CLI11 optimises slowly. But the linker takes inline functions from here first, so -O0 would slow all.
target_compile_options(front PUBLIC -O1)

add_executable(netspread_cli main.cpp)
target_link_libraries(netspread_cli PRIVATE front)
set_target_properties(netspread_cli PROPERTIES
  OUTPUT_NAME netspread RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_custom_target(programs DEPENDS netspread_cli)

if(NOT SKBUILD AND NOT CMAKE_CROSSCOMPILING)
  include(${PROJECT_SOURCE_DIR}/cmake/Mpi.cmake)
endif()
if(MPI_CXX_FOUND)
  add_executable(netspread_mpi mpi/main.cpp mpi/post.cpp)
  target_link_libraries(netspread_mpi PRIVATE front MPI::MPI_CXX)
  unite_by_folder(netspread_mpi)
  set_target_properties(netspread_mpi PROPERTIES
    OUTPUT_NAME netspread-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(programs netspread_mpi)
  install(TARGETS netspread_mpi OPTIONAL)
endif()
