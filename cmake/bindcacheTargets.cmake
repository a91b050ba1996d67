# What the static library must be linked with.
function(bindcache_system_libraries result)
  if(WIN32)
    set(system advapi32 bcrypt dbghelp gdi32 ntdll ole32 oleaut32 opengl32 user32 userenv ws2_32)
  elseif(APPLE)
    set(system "-framework CoreGraphics" "-framework Foundation" "-framework Metal"
               "-framework QuartzCore" objc)
  else()
    set(system pthread dl m)
  endif()
  set(${result} "${system}" PARENT_SCOPE)
endfunction()

# Declares bindcache::bindcache and bindcache::static, for the checkout and the installed package.
# Further arguments, such as GLOBAL, go to add_library.
function(bindcache_add_targets headers shared static)
  bindcache_system_libraries(system)

  add_library(bindcache::bindcache SHARED IMPORTED ${ARGN})
  set_target_properties(bindcache::bindcache PROPERTIES
    IMPORTED_LOCATION "${shared}"
    INTERFACE_INCLUDE_DIRECTORIES "${headers}")

  add_library(bindcache::static STATIC IMPORTED ${ARGN})
  set_target_properties(bindcache::static PROPERTIES
    IMPORTED_LOCATION "${static}"
    INTERFACE_INCLUDE_DIRECTORIES "${headers}"
    INTERFACE_LINK_LIBRARIES "${system}")
endfunction()
