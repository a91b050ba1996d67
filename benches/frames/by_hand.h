// The ways in which an engine draws a crowd without bindcache. Each sets the camera once, and a
// material only when it changes.
#pragma once

#include <memory>

#include "crowd.h"

// The baseline: every object has a range of one buffer, and a bind group that is held in an array.
std::unique_ptr<Way> group_for_each(Crowd &crowd);
// The same buffer, with one group and a dynamic offset.
std::unique_ptr<Way> dynamic_offsets_by_hand(Crowd &crowd);
// The objects are copied to a storage array in the order of the draws, and equal neighbours merged.
std::unique_ptr<Way> array_by_hand(Crowd &crowd);
// The baseline's draws as one render bundle, which is recorded again when anything in it changes.
std::unique_ptr<Way> bundle_by_hand(Crowd &crowd);
