// The ways to draw a crowd with bindcache. Each provides all objects by name, in one call a frame.
#pragma once

#include <memory>

#include "crowd.h"

// bc_pass_bind and the engine's own draw for each object, which is a uniform.
std::unique_ptr<Way> bound_one_by_one(Crowd &crowd);
// One bc_pass_draw_objects, with the objects in an array.
std::unique_ptr<Way> object_array(Crowd &crowd);
// One bc_pass_execute_bundle, of a row for each object, which is a uniform.
std::unique_ptr<Way> bundle(Crowd &crowd);
