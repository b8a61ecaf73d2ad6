#pragma once

#include <functional>

namespace opinfer {

// Calls task(0) ... task(count - 1) in any order, on the threads that are free. Calls may nest.
// Where tasks throw, the exception of the lowest index is rethrown.
void parallel_for(int count, const std::function<void(int)>& task);

// Runs `work` with at most `threads` threads for all the parallel_for calls in it; 0 means one
// for each core.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace opinfer
