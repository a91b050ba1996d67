// Hits from several threads on one cache. Two processes, which share nothing, show how well this
// machine can scale at all.

#include <pthread.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "contest.h"

namespace {

constexpr size_t DRAWS = 10'000; // for each thread
constexpr int WARM_FRAMES = 20, TIMED_FRAMES = 100;

// A meeting point for two, in memory that a child process shares.
class Barrier {
    using Count = std::atomic<unsigned>;
    Count *arrivals;

public:
    Barrier() {
        void *shared =
            mmap(nullptr, sizeof(Count), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        REQUIRE(shared != MAP_FAILED);
        arrivals = new (shared) Count(0);
    }
    Barrier(const Barrier &) = delete;
    ~Barrier() { munmap(arrivals, sizeof(Count)); }

    // Spins, because waking from sleep would take as long as the frame.
    void wait() const {
        const unsigned both = (arrivals->fetch_add(1) | 1) + 1;
        const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(30);
        for (unsigned spins = 1; arrivals->load() < both; spins++) {
            if (spins % 65536 != 0) continue;
            REQUIRE(std::chrono::steady_clock::now() < give_up);
            std::this_thread::yield();
        }
    }
};

struct DrawList {
    std::vector<Key<3>> keys;
    uintptr_t sum_of_groups = 0;

    DrawList(const Scene &scene, const std::vector<uint32_t> &groups)
        : keys(keys_of<3>(scene, groups)) {
        for (uint32_t index : groups) {
            WGPUBindGroup group = scene.get(index);
            scene.check(index, group);
            sum_of_groups += uintptr_t(group);
        }
    }
};

// Returns the nanoseconds a draw, from when both have started until both have finished.
double run_frames(bc_cache *cache, const DrawList &list, const Barrier *barrier, bool ends_frames) {
    double ns = 0;
    for (int frame = -WARM_FRAMES; frame < TIMED_FRAMES; frame++) {
        if (frame == 0) ns = 0;
        if (barrier) barrier->wait();
        ns += time_ns([&] {
            uintptr_t sum = 0;
            for (const Key<3> &key : list.keys)
                sum += uintptr_t(bc_get_bind_group(cache, key[0], &key[1], 3));
            REQUIRE(sum == list.sum_of_groups);
            if (barrier) barrier->wait();
        });
        if (ends_frames) CHECK_OK(bc_end_frame(cache));
    }
    return ns / TIMED_FRAMES / DRAWS;
}

void compare(Row &row, bool same_groups) {
    SceneShape shape = with_groups(same_groups ? DRAWS : 2 * DRAWS);
    shape.max_idle_frames = 100'000;
    Workload workload(Order::STEADY, shape, stand_in_device());
    Scene &scene = workload.scene;
    for (uint32_t group : workload.creation.groups) scene.get(group);
    const std::vector<uint32_t> &order = workload.frames[0].groups;
    const DrawList ours(scene, {order.begin(), order.begin() + DRAWS});
    const DrawList theirs(scene, same_groups ? scene.shuffled(DRAWS)
                                             : std::vector(order.begin() + DRAWS, order.end()));

    row.device = scene.device.name;
    row.add("one thread", [&] { return run_frames(scene.cache, ours, nullptr, true); });
    row.add("two threads", [&] {
        const Barrier barrier;
        std::thread other([&] { run_frames(scene.cache, theirs, &barrier, false); });
        const double ns = run_frames(scene.cache, ours, &barrier, true);
        other.join();
        return ns / 2;
    });
    row.add("two processes", [&] {
        const Barrier barrier;
        const pid_t child = fork();
        REQUIRE(child >= 0);
        const double ns = run_frames(scene.cache, child ? ours : theirs, &barrier, true);
        if (child == 0) _exit(0);
        int status;
        REQUIRE(waitpid(child, &status, 0) == child && status == 0);
        return ns / 2;
    });
    row.measure();

    const double one = row.median("one thread");
    row.expect("speed / one thread (1.7, or as two processes)", one / row.median("two threads"),
               Target::AT_LEAST, std::min(1.7, one / row.median("two processes")));
}

// Two threads take chunks of the steady order as they come free, so neither repeats its last frame.
// Returns the nanoseconds a draw of one thread.
template <class Get, class End> double run_chunks(const DrawList &list, Get get, End end_frame) {
    constexpr size_t CHUNK = 256;
    const size_t draws = list.keys.size();
    const int timed_frames = 1'000'000 / draws;
    const Barrier barrier;
    std::atomic<size_t> next{0};
    std::atomic<uintptr_t> total{0};
    const auto work = [&] {
        barrier.wait();
        uintptr_t sum = 0;
        for (size_t first; (first = next.fetch_add(CHUNK)) < draws;)
            for (size_t i = first; i < std::min(first + CHUNK, draws); i++)
                sum += uintptr_t(get(list.keys[i]));
        total += sum;
        barrier.wait();
    };
    std::thread other([&] {
        for (int frame = -WARM_FRAMES; frame < timed_frames; frame++) work();
    });
    double ns = 0;
    for (int frame = -WARM_FRAMES; frame < timed_frames; frame++) {
        if (frame == 0) ns = 0;
        ns += time_ns([&] { work(), end_frame(); });
        REQUIRE(total.exchange(0) == list.sum_of_groups);
        next = 0;
    }
    other.join();
    return 2 * ns / timed_frames / draws;
}

void chunks(Row &row, size_t groups) {
    const Workload workload(Order::STEADY, with_groups(groups), stand_in_device());
    const Scene &scene = workload.scene;
    const DrawList made(scene, workload.creation.groups), list(scene, workload.frames[0].groups);
    // The maps are filled beforehand with the cache's groups, so they need no lock.
    InlinedMap<3> inlined;
    StandardMap<3> standard;
    for (size_t i = 0; i < groups; i++)
        inlined.at(made.keys[i]) = standard.at(made.keys[i]) = scene.get(workload.creation.groups[i]);

    row.device = scene.device.name;
    row.add(BINDCACHE, [&, cache = scene.cache] {
        return run_chunks(
            list, [=](const Key<3> &key) { return bc_get_bind_group(cache, key[0], &key[1], 3); },
            [=] { CHECK_OK(bc_end_frame(cache)); });
    });
    row.add(STANDARD_MAP, [&] {
        return run_chunks(list, [&](const Key<3> &key) { return standard.at(key); }, [] {});
    });
    row.add(INLINED_MAP, [&] {
        return run_chunks(list, [&](const Key<3> &key) { return inlined.at(key); }, [] {});
    });
    row.measure();
    row.expect_faster(STANDARD_MAP, 3);
}

// The mean time of bc_end_frame, in microseconds, after each of this many threads has looked up its
// share of a scene that is over the default budget. Some groups change, so each frame end evicts.
double end_frames_after(size_t thread_count) {
    constexpr size_t GROUPS = 50'000, CHANGING = 100;
    constexpr int FRAMES = 40;
    SceneShape shape = with_groups(GROUPS + 2 * CHANGING);
    shape.max_bind_groups = 32'768;
    Scene scene(stand_in_device(), shape);
    const auto keys = keys_of<3>(scene, scene.shuffled(shape.groups));
    const auto look_up = [&](size_t first, size_t count) {
        for (size_t i = first; i < first + count; i++)
            CHECK(bc_get_bind_group(scene.cache, keys[i][0], &keys[i][1], 3));
    };
    look_up(0, GROUPS);

    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, nullptr, thread_count + 1);
    std::vector<std::thread> threads;
    for (size_t i = 0, share = GROUPS / thread_count; i < thread_count; i++) {
        threads.emplace_back([&, i, share] {
            for (int frame = -WARM_FRAMES; frame < FRAMES; frame++) {
                pthread_barrier_wait(&barrier);
                look_up(i * share, share);
                if (i == 0) look_up(GROUPS + (frame & 1) * CHANGING, CHANGING);
                pthread_barrier_wait(&barrier);
            }
        });
    }
    double ns = 0;
    for (int frame = -WARM_FRAMES; frame < FRAMES; frame++) {
        if (frame == 0) ns = 0;
        pthread_barrier_wait(&barrier);
        pthread_barrier_wait(&barrier);
        ns += time_ns([&] { CHECK_OK(bc_end_frame(scene.cache)); });
    }
    for (std::thread &thread : threads) thread.join();
    pthread_barrier_destroy(&barrier);
    const bc_cache_stats stats = scene.stats();
    REQUIRE(stats.frame_lookups == GROUPS + CHANGING && stats.frame_evicted == CHANGING);
    return ns / FRAMES / 1e3;
}

void frame_end(Row &row) {
    row.device = stand_in_device().name;
    row.add("after one thread", [] { return end_frames_after(1); });
    row.add("after 16 threads", [] { return end_frames_after(16); });
    row.measure(7, 1);
    row.expect("time after 16 / after one",
               row.median("after 16 threads") / row.median("after one thread"), Target::AT_MOST, 2);
}

const Rows rows([] {
    for (size_t groups : {10'000, 100'000})
        add_row("two threads, chunks as they come free, " + with_commas(groups) + " groups",
                "ns a lookup", [=](Row &row) { chunks(row, groups); });
    add_row("bc_end_frame that evicts, 50,000 live", "us a frame", frame_end);
    add_row("two threads, each with its own groups", "ns a lookup",
            [](Row &row) { compare(row, false); });
    add_row("two threads, the same groups in two orders", "ns a lookup",
            [](Row &row) { compare(row, true); });
});

} // namespace
