# `cmake --install`: the files of `make install`, from the same templates. The variables in capitals
# fill those in.
include(GNUInstallDirs)

# The package finds its files relative to itself, so every folder must be inside the prefix.
set(LIBDIR "${CMAKE_INSTALL_LIBDIR}")
if(IS_ABSOLUTE "${LIBDIR}")
  file(RELATIVE_PATH LIBDIR "${CMAKE_INSTALL_PREFIX}" "${LIBDIR}")
endif()
cmake_path(SET LIBDIR NORMALIZE "${LIBDIR}")
string(REGEX REPLACE "/$" "" LIBDIR "${LIBDIR}")
if(LIBDIR MATCHES "^\\.")
  message(FATAL_ERROR "expected a CMAKE_INSTALL_LIBDIR inside the prefix, such as lib64, got '${CMAKE_INSTALL_LIBDIR}'")
endif()
string(REGEX REPLACE "[^/]+" ".." LIB_TO_PREFIX "${LIBDIR}")
set(PREFIX "\${pcfiledir}/../${LIB_TO_PREFIX}")
set(VERSION "${PROJECT_VERSION}")
cmake_path(GET static FILENAME STATIC_FILE)
bindcache_system_libraries(system)
list(TRANSFORM system PREPEND -l REGEX "^[^-]")
list(JOIN system " " SYSTEM_LIBS)

set(staged "${PROJECT_BINARY_DIR}/install")
if(WIN32)
  set(LIB_TO_SHARED "${LIB_TO_PREFIX}/bin/bindcache.dll")
  cmake_path(GET import FILENAME IMPORT_FILE)
  add_custom_target(bindcache_installable ALL)
  install(PROGRAMS "${shared}" DESTINATION bin)
  install(FILES "${import}" DESTINATION "${LIBDIR}")
else()
  # The 0 changes only if the ABI breaks.
  if(APPLE)
    set(file "libbindcache.${VERSION}.dylib")
    set(name libbindcache.0.dylib)
    set(SONAME "@rpath/${name}")
    set(make_shared "${CMAKE_COMMAND}" -E copy "${shared}" "${staged}/${file}"
                    COMMAND "${CMAKE_INSTALL_NAME_TOOL}" -id "${SONAME}" "${staged}/${file}")
  else()
    set(file "libbindcache.so.${VERSION}")
    set(name libbindcache.so.0)
    set(SONAME "${name}")
    separate_arguments(link_flags UNIX_COMMAND "${CMAKE_C_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS}")
    if(CMAKE_SYSROOT)
      list(APPEND link_flags "--sysroot=${CMAKE_SYSROOT}")
    endif()
    set(make_shared "${CMAKE_COMMAND}" -E env "CC=${CMAKE_C_COMPILER}"
                    "${PROJECT_SOURCE_DIR}/scripts/link-shared" "${static}" "${staged}/${file}" "${SONAME}" ${link_flags})
  endif()
  set(LIB_TO_SHARED "${file}")
  set(link "libbindcache${CMAKE_SHARED_LIBRARY_SUFFIX}")
  add_custom_command(OUTPUT "${staged}/${file}"
    COMMAND ${make_shared}
    COMMAND "${CMAKE_COMMAND}" -E create_symlink "${file}" "${staged}/${name}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink "${name}" "${staged}/${link}"
    DEPENDS "${static}" VERBATIM)
  add_custom_target(bindcache_installable ALL DEPENDS "${staged}/${file}")
  install(PROGRAMS "${staged}/${file}" "${staged}/${name}" "${staged}/${link}" DESTINATION "${LIBDIR}")
endif()
add_dependencies(bindcache_installable bindcache_archive)

foreach(template bindcacheConfig.cmake bindcacheConfigVersion.cmake bindcache.pc)
  configure_file("cmake/${template}.in" "${staged}/${template}" @ONLY)
endforeach()
install(DIRECTORY include/ DESTINATION include FILES_MATCHING PATTERN "bindcache*")
install(FILES "${static}" DESTINATION "${LIBDIR}")
install(FILES "${staged}/bindcache.pc" DESTINATION "${LIBDIR}/pkgconfig")
install(FILES cmake/bindcacheTargets.cmake "${staged}/bindcacheConfig.cmake" "${staged}/bindcacheConfigVersion.cmake"
        DESTINATION "${LIBDIR}/cmake/bindcache")
