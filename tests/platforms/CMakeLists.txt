# An engine that takes bindcache from an unpacked archive, as the manual says.
cmake_minimum_required(VERSION 3.20)
project(engine C)

include(find-package.cmake)

foreach(library bindcache static)
  add_executable(engine-${library} engine.c)
  target_include_directories(engine-${library} SYSTEM PRIVATE "${NATIVE}")
  target_link_directories(engine-${library} PRIVATE "${NATIVE}")
  target_link_libraries(engine-${library} PRIVATE bindcache::${library} wgpu_native)
endforeach()
