// Caches that engines write for themselves: our own optimised versions of public designs. They are
// compiled into the calling loop, know the number of bindings, and serve one thread. None can
// invalidate by resource or evict by age; under churn they are told exactly which key to erase.
#pragma once

#include <charconv>
#include <memory>
#include <unordered_map>
#include <utility>

#include "workload.h"

// Each is a map from a key to a group. `at` gives the key's place, null if the key is new.

inline uint64_t multiply_fold(uint64_t a, uint64_t b) {
    __extension__ using Wide = unsigned __int128;
    const Wide product = Wide(a) * b;
    return uint64_t(product) ^ uint64_t(product >> 64);
}

// One multiplication for two words, and none waits for another.
template <size_t Words> inline uint64_t fold_hash(const std::array<uint64_t, Words> &key) {
    uint64_t hash = 0;
    for (size_t i = 0; i < Words; i += 2) {
        const uint64_t second = i + 1 < Words ? key[i + 1] : 0;
        hash ^= multiply_fold(key[i] ^ 0x243f6a8885a308d3 * (i + 1),
                              second ^ 0x9e3779b97f4a7c15 * (i + 1));
    }
    return hash;
}

// `==` on arrays calls memcmp.
struct SameKey {
    template <size_t Words>
    bool operator()(const std::array<uint64_t, Words> &a,
                    const std::array<uint64_t, Words> &b) const {
        uint64_t difference = 0;
        for (size_t i = 0; i < Words; i++) difference |= a[i] ^ b[i];
        return difference == 0;
    }
};

// std::unordered_map with hash_combine and full keys.
template <size_t Bindings> class StandardMap {
    struct HashCombine {
        size_t operator()(const Key<Bindings> &key) const {
            size_t seed = 0;
            for (uint64_t word : key)
                seed ^=
                    std::hash<uint64_t>()(word) + 0x9e3779b97f4a7c15 + (seed << 12) + (seed >> 4);
            return seed;
        }
    };
    std::unordered_map<Key<Bindings>, WGPUBindGroup, HashCombine, SameKey> map;

public:
    WGPUBindGroup &at(const Key<Bindings> &key) { return map[key]; }
    WGPUBindGroup erase(const Key<Bindings> &key) { return map.extract(key).mapped(); }
};

// Open addressing with inline keys and a multiply-fold hash, at most half full.
template <size_t Bindings> class InlinedMap {
    struct Slot {
        Key<Bindings> key; // a layout of 0 marks an empty slot
        WGPUBindGroup group;
    };
    std::vector<Slot> slots{16};
    size_t mask = 15, count = 0;

    [[gnu::noinline]] WGPUBindGroup &insert(const Key<Bindings> &key) {
        if (2 * (count + 1) > slots.size()) {
            const std::vector<Slot> old = std::exchange(slots, std::vector<Slot>(2 * slots.size()));
            mask = slots.size() - 1, count = 0;
            for (const Slot &slot : old)
                if (slot.key[0]) insert(slot.key) = slot.group;
        }
        size_t i = fold_hash(key) & mask;
        while (slots[i].key[0]) i = (i + 1) & mask;
        count++;
        return (slots[i] = {key, nullptr}).group;
    }

public:
    WGPUBindGroup &at(const Key<Bindings> &key) { return at(key, fold_hash(key)); }

    // Starts fetching a key's slot, which may straddle two cache lines, and returns the key's hash.
    uint64_t prefetch(const Key<Bindings> &key) const {
        const uint64_t hash = fold_hash(key);
        const Slot *slot = &slots[hash & mask];
        __builtin_prefetch(slot);
        __builtin_prefetch(&slot->group);
        return hash;
    }

    WGPUBindGroup &at(const Key<Bindings> &key, uint64_t hash) {
        for (size_t i = hash & mask;; i = (i + 1) & mask) {
            if (SameKey()(slots[i].key, key)) return slots[i].group;
            if (!slots[i].key[0]) return insert(key);
        }
    }

    // Moves later slots back, so that it leaves no tombstone.
    WGPUBindGroup erase(const Key<Bindings> &key) {
        size_t hole = fold_hash(key) & mask;
        while (!SameKey()(slots[hole].key, key)) hole = (hole + 1) & mask;
        WGPUBindGroup group = slots[hole].group;
        for (size_t i = (hole + 1) & mask; slots[i].key[0]; i = (i + 1) & mask) {
            if (((i - fold_hash(slots[i].key)) & mask) < ((i - hole) & mask)) continue;
            slots[hole] = slots[i];
            hole = i;
        }
        slots[hole] = {};
        count--;
        return group;
    }
};

// A tree with one map for each resource, as in Babylon.js. The maps are open-addressed.
template <size_t Bindings> class Tree {
    struct Node {
        uint64_t id = 0; // in its parent's map; 0 marks an empty slot
        uint32_t mask = 0, count = 0;
        std::unique_ptr<Node[]> children;
        WGPUBindGroup group = nullptr;

        Node &slot_for(uint64_t child) {
            size_t i = multiply_fold(child, 0x9e3779b97f4a7c15) & mask;
            while (children[i].id != child && children[i].id) i = (i + 1) & mask;
            return children[i];
        }

        [[gnu::noinline]] Node &insert(uint64_t child) {
            if (2 * ++count > mask + 1) {
                const size_t old_size = children ? mask + 1 : 0;
                mask = 2 * mask + 1;
                const auto old = std::exchange(children, std::make_unique<Node[]>(mask + 1));
                for (size_t i = 0; i < old_size; i++)
                    if (old[i].id) slot_for(old[i].id) = std::move(old[i]);
            }
            Node &slot = slot_for(child);
            slot.id = child;
            return slot;
        }
    } root;

public:
    WGPUBindGroup &at(const Key<Bindings> &key) {
        Node *node = &root;
        for (uint64_t id : key) {
            Node *child = node->children ? &node->slot_for(id) : nullptr;
            node = child && child->id ? child : &node->insert(id);
        }
        return node->group;
    }

    // The nodes stay, as they do in that design.
    WGPUBindGroup erase(const Key<Bindings> &key) { return std::exchange(at(key), nullptr); }
};

// The handles joined into a string, as in PixiJS. A hit reuses the string and allocates nothing.
template <size_t Bindings> class JoinedStrings {
    std::unordered_map<std::string, WGPUBindGroup> map;
    std::string text;

    const std::string &join(const Key<Bindings> &key) {
        char digits[17 * (1 + Bindings)], *end = digits;
        for (uint64_t id : key) {
            end = std::to_chars(end, end + 16, id, 16).ptr;
            *end++ = '|';
        }
        return text.assign(digits, end - digits);
    }

public:
    WGPUBindGroup &at(const Key<Bindings> &key) { return map[join(key)]; }
    WGPUBindGroup erase(const Key<Bindings> &key) { return map.extract(join(key)).mapped(); }
};

// A power of two of slots, one for each hash, replaced on conflict, as in sokol_gfx.
template <size_t Bindings> class DirectMapped {
    struct Slot {
        Key<Bindings> key;
        WGPUBindGroup group;
    };
    std::vector<Slot> slots;
    size_t mask;
    const Scene &scene;

public:
    DirectMapped(const Scene &scene, size_t size) : slots(size), mask(size - 1), scene(scene) {}

    WGPUBindGroup &at(const Key<Bindings> &key) {
        Slot &slot = slots[fold_hash(key) & mask];
        if (!SameKey()(slot.key, key)) {
            if (slot.group) scene.release(slot.group);
            slot = {key, nullptr};
        }
        return slot.group;
    }

    // Null if a conflict has replaced it.
    WGPUBindGroup erase(const Key<Bindings> &key) {
        Slot &slot = slots[fold_hash(key) & mask];
        return SameKey()(slot.key, key) ? std::exchange(slot, {}).group : nullptr;
    }
};
