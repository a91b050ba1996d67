# A consumer. WAY names the manual's snippet that brings bindcache in.
cmake_minimum_required(VERSION 3.20)
project(consumer C CXX)
set(CMAKE_CXX_STANDARD 11)

include(${WAY}.cmake)
include(link.cmake)

foreach(library bindcache static)
  add_executable(engine-${library} engine.c)
  target_include_directories(engine-${library} SYSTEM PRIVATE "${NATIVE}")
  target_link_directories(engine-${library} PRIVATE "${NATIVE}")
  target_link_libraries(engine-${library} PRIVATE bindcache::${library} wgpu_native)
endforeach()

install(IMPORTED_RUNTIME_ARTIFACTS bindcache::bindcache DESTINATION lib)
