# A project of its own, as it needs Clang. scripts/fuzz builds it.
cmake_minimum_required(VERSION 3.22)
project(netspread_fuzz LANGUAGES CXX)

set(root ${PROJECT_SOURCE_DIR}/../..)
set(NETSPREAD_UNITY ON)
include(${root}/cmake/Compiler.cmake)
include(${root}/cmake/Dependencies.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/src/*.cpp)
# No parser reaches the solvers, engines or reports, which are slow to compile with sanitizers.
set(unreached ${sources})
list(FILTER unreached INCLUDE REGEX
  "/src/(numerics|simulate|theory|decide|report|commands)/|_kernels\\.cpp$")
list(REMOVE_ITEM sources ${unreached})

add_library(unreached OBJECT ${unreached})
add_executable(fuzz ${PROJECT_SOURCE_DIR}/fuzz.cpp ${sources})
foreach(target unreached fuzz)
  unite_by_folder(${target})
  target_include_directories(${target} PRIVATE ${root}/include ${root}/src ${root}/tests)
  target_link_libraries(${target} PRIVATE ${linked_packages} header_packages)
  target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS NETSPREAD_VERSION="0")
endforeach()
target_link_libraries(fuzz PRIVATE unreached)
target_compile_options(fuzz PRIVATE
  -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer,address,undefined)
