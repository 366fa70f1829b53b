set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Fused multiply-adds round differently, which would make results depend on the vector target.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-semantic-interposition)
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC 12 raises it falsely on std::string concatenation.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-psabi) # Its notes are about linking with far older compilers.
endif()
if(NETSPREAD_PORTABLE)
  set_source_files_properties(src/base/platform.cpp PROPERTIES
    COMPILE_DEFINITIONS NETSPREAD_PORTABLE)
endif()
if(NETSPREAD_WERROR)
  add_compile_options(-Werror)
endif()
if(NETSPREAD_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-Og -g1 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
if(NETSPREAD_RACES)
  set(CMAKE_CXX_FLAGS_RELEASE "-O0 -g1")
  add_compile_options(-fsanitize=thread)
  add_link_options(-fsanitize=thread)
  # oneTBB is not built with it, so the one file that calls oneTBB states its own ordering.
  set_source_files_properties(src/base/parallel.cpp PROPERTIES
    COMPILE_OPTIONS -fno-sanitize=thread COMPILE_DEFINITIONS NETSPREAD_RACES)
endif()

# With GNU ld, linking the test programs takes as long as compiling an edit.
if(NETSPREAD_TESTS)
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=mold netspread_has_mold)
  if(netspread_has_mold)
    add_link_options(-fuse-ld=mold)
  endif()
endif()

# Compiles the sources of each folder under src, or of any other target, as one unit. That reads the
# heavy headers once and is several times faster from scratch, but names in anonymous namespaces must
# differ within a unit. Highway kernels include themselves once per target, and stay apart. So do the
# subfolders below, which keeps the wait after an edit short and parts no hot loop from its callees.
set(own_units "formats/io|formats/readers|infer/histories|report/charts|simulate/engines/lanes")
function(unite_by_folder target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "_kernels\\.cpp$|TARGET_OBJECTS")
  foreach(source ${sources})
    set(folder all)
    string(REPLACE "${PROJECT_SOURCE_DIR}/" "" relative ${source})
    if(relative MATCHES "^[./]*src/(${own_units}|[^/]+)/")
      string(REPLACE "/" "_" folder ${CMAKE_MATCH_1})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${NETSPREAD_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()
