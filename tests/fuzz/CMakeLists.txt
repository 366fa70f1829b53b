# A project of its own, as it needs Clang and only the lowest layers. scripts/fuzz builds it.
cmake_minimum_required(VERSION 3.22)
project(netspread_fuzz LANGUAGES CXX)

set(root ${PROJECT_SOURCE_DIR}/../..)
set(NETSPREAD_UNITY ON)
include(${root}/cmake/Compiler.cmake)
include(${root}/cmake/Dependencies.cmake)

file(GLOB readers CONFIGURE_DEPENDS ${root}/src/formats/*.cpp)
file(GLOB others CONFIGURE_DEPENDS ${root}/src/base/*.cpp ${root}/src/network/*.cpp)
list(FILTER readers EXCLUDE REGEX "/toml_file.cpp$")
list(FILTER others EXCLUDE REGEX "/version.cpp$")
# No reader reaches the eigensolver, which is slow to compile with sanitizers.
set_source_files_properties(${root}/src/network/eigensolver.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "-O0;-fno-sanitize=all")

add_executable(fuzz ${PROJECT_SOURCE_DIR}/fuzz.cpp ${readers} ${others})
unite_by_folder(fuzz)
target_include_directories(fuzz PRIVATE ${root}/include ${root}/src ${root}/tests)
target_link_libraries(fuzz PRIVATE ${linked_packages} header_packages)
target_compile_definitions(fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_compile_options(fuzz PRIVATE
  -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer,address,undefined)
