# A project of its own, as it needs Clang . scripts/fuzz builds it.
cmake_minimum_required(VERSION 3.22)
project(netspread_fuzz LANGUAGES CXX)

set(root ${PROJECT_SOURCE_DIR}/../..)
set(NETSPREAD_UNITY ON)
include(${root}/cmake/Compiler.cmake)
include(${root}/cmake/Dependencies.cmake)

set(layers base numerics network formats model simulate theory decide options)
list(TRANSFORM layers REPLACE ".+" "${root}/src/\\0/*.cpp")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layers})
list(FILTER sources EXCLUDE REGEX "/version.cpp$")
# No reader reaches the eigensolver, which is slow to compile with sanitizers.
set_source_files_properties(${root}/src/numerics/eigensolver.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "-O0;-fno-sanitize=all")

add_executable(fuzz ${PROJECT_SOURCE_DIR}/fuzz.cpp ${sources})
unite_by_folder(fuzz)
target_include_directories(fuzz PRIVATE ${root}/include ${root}/src ${root}/tests)
target_link_libraries(fuzz PRIVATE ${linked_packages} header_packages)
target_compile_definitions(fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_compile_options(fuzz PRIVATE
  -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer,address,undefined)
