# For add_subdirectory and FetchContent: runs cargo, and gives the targets of the installed package,
# bindcache::bindcache (shared) and bindcache::static. `cmake --install` installs that package.
cmake_minimum_required(VERSION 3.20)
file(STRINGS Cargo.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(bindcache VERSION ${version} LANGUAGES C)

set(BINDCACHE_PROFILE release CACHE STRING "The library's build: release or debug")
set(BINDCACHE_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(BINDCACHE_RUST_TARGET "" CACHE STRING "The Rust target triple, if it is not the host's")
option(BINDCACHE_BUILTIN "Include the built-in device" ON)
option(BINDCACHE_REFLECT "Include WGSL reflection" ON)
string(COMPARE EQUAL "${PROJECT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" is_top_level)
option(BINDCACHE_INSTALL "Install the libraries, the headers and the CMake package" ${is_top_level})

find_program(BINDCACHE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT BINDCACHE_CARGO)
  message(FATAL_ERROR "bindcache is built with cargo: install Rust, or set BINDCACHE_CARGO")
endif()

set(flags --locked --target-dir "${BINDCACHE_TARGET_DIR}")
if(BINDCACHE_PROFILE STREQUAL "release")
  list(APPEND flags --release)
elseif(NOT BINDCACHE_PROFILE STREQUAL "debug")
  message(FATAL_ERROR "expected BINDCACHE_PROFILE=release or debug, got '${BINDCACHE_PROFILE}'")
endif()
# With both features the flags are those of a plain `cargo build`, whose output is then reused.
if(NOT (BINDCACHE_BUILTIN AND BINDCACHE_REFLECT))
  list(APPEND flags --no-default-features)
  if(BINDCACHE_BUILTIN)
    list(APPEND flags --features builtin)
  elseif(BINDCACHE_REFLECT)
    list(APPEND flags --features reflect)
  endif()
endif()
set(out "${BINDCACHE_TARGET_DIR}/${BINDCACHE_PROFILE}")
if(BINDCACHE_RUST_TARGET)
  list(APPEND flags --target "${BINDCACHE_RUST_TARGET}")
  set(out "${BINDCACHE_TARGET_DIR}/${BINDCACHE_RUST_TARGET}/${BINDCACHE_PROFILE}")
endif()

set(archive "${out}/${CMAKE_STATIC_LIBRARY_PREFIX}bindcache${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(WIN32)
  set(shared "${out}/bindcache.dll")
  set(import "${out}/${CMAKE_STATIC_LIBRARY_PREFIX}bindcache.dll${CMAKE_STATIC_LIBRARY_SUFFIX}")
else()
  set(shared "${out}/libbindcache${CMAKE_SHARED_LIBRARY_SUFFIX}")
  set(import "")
endif()

# It runs on every build, since only cargo knows what is out of date.
add_custom_target(bindcache_cargo ALL
  COMMAND "${BINDCACHE_CARGO}" build ${flags}
  BYPRODUCTS "${shared}" "${archive}" ${import}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(static "${PROJECT_BINARY_DIR}/libbindcache.a")
  add_custom_command(OUTPUT "${static}"
    COMMAND "${CMAKE_COMMAND}" -E env "LD=${CMAKE_LINKER}" "OBJCOPY=${CMAKE_OBJCOPY}" "AR=${CMAKE_AR}"
            "${PROJECT_SOURCE_DIR}/scripts/seal-archive" "${archive}" "${static}"
    DEPENDS "${archive}" VERBATIM)
else()
  set(static "${archive}")
endif()
add_custom_target(bindcache_archive DEPENDS "${static}")
add_dependencies(bindcache_archive bindcache_cargo)

include(cmake/bindcacheTargets.cmake)
bindcache_add_targets("${PROJECT_SOURCE_DIR}/include" "${shared}" "${static}" GLOBAL)
set_target_properties(bindcache::bindcache PROPERTIES IMPORTED_NO_SONAME TRUE IMPORTED_IMPLIB "${import}")
add_dependencies(bindcache::bindcache bindcache_cargo)
add_dependencies(bindcache::static bindcache_archive)

if(BINDCACHE_INSTALL)
  include(cmake/install.cmake)
endif()
