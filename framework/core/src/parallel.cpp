#include "opinfer/core/parallel.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <utility>

namespace opinfer {

namespace {

// Under a limit of one thread, TBB is never started, which saves a short run milliseconds.
thread_local bool is_serial = false;

class SerialScope {
 public:
  explicit SerialScope(bool serial) : before_(std::exchange(is_serial, serial)) {}
  SerialScope(const SerialScope&) = delete;
  SerialScope& operator=(const SerialScope&) = delete;
  ~SerialScope() { is_serial = before_; }

 private:
  bool before_;
};

}  // namespace

void parallel_for(int count, const std::function<void(int)>& task) {
  if (is_serial) {
    for (int index = 0; index < count; ++index) task(index);
    return;
  }
  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<int> first_failed = count;
  const auto guarded_task = [&](int index) {
    if (index > first_failed) return;
    try {
      task(index);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (index < first_failed) {
        first_failed = index;
        failure = std::current_exception();
      }
    }
  };
  // Isolated, so that a thread which waits here cannot start an outer task and stall this one.
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, guarded_task); });
  if (failure) std::rethrow_exception(failure);
}

void with_threads(int threads, const std::function<void()>& work) {
  const SerialScope scope(threads == 1);
  if (is_serial) return work();
  const int cores = tbb::info::default_concurrency();
  tbb::task_arena(threads > 0 ? std::min(threads, cores) : cores).execute(work);
}

}  // namespace opinfer
