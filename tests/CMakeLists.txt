# One test program for each folder that has *_test.cpp files: tests/base gives base_tests.
# A test that takes seconds has a name that ends in _slow, and `make check` leaves it out.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC netspread_private GTest::gmock GTest::gtest_main )
unite_by_folder(test_support)
# The library does the heavy work, and optimising test code takes longer than running it.
target_compile_options(test_support PUBLIC -O0)
if(NETSPREAD_SANITIZE)
  # The sanitizers watch the library; on test code they would triple the time. The library is linked
  # first, so that its own copy of each inline function is the one that runs.
  target_compile_options(test_support PUBLIC -fno-sanitize=all)
  target_link_options(test_support INTERFACE
    "LINKER:--whole-archive,$<TARGET_FILE:netspread>,--no-whole-archive")
endif()

# Built here for the compiler's and linter's checks; tests/cli builds the example as a user does.
add_executable(example ${PROJECT_SOURCE_DIR}/examples/cpp/main.cpp)
target_link_libraries(example PRIVATE netspread::netspread)
add_executable(literal_bitstring ${PROJECT_SOURCE_DIR}/bench/literal_bitstring.cpp)
target_include_directories(literal_bitstring PRIVATE .)
target_link_libraries(literal_bitstring PRIVATE netspread_private)
set_target_properties(example literal_bitstring PROPERTIES EXCLUDE_FROM_ALL ON)

file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM test_sources REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
include(GoogleTest)
add_custom_target(test_programs)
foreach(folder ${folders})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE test_support)
  unite_by_folder(${folder}_tests)
  add_dependencies(test_programs ${folder}_tests)
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    NO_PRETTY_VALUES TEST_PREFIX ${folder}. EXTRA_ARGS --gtest_brief=1)
endforeach()
target_compile_definitions(simulate_tests PRIVATE NETSPREAD_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
