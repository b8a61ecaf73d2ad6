#pragma once

#include <string>
#include <vector>

// Runs this program again, so that a plugin which crashes or hangs takes only that copy with it.
namespace opinfer::cli::check {

struct Verdict {
  enum class Kind : char { kPassed = 'P', kFailed = 'F', kSkipped = 'S' };

  Kind kind = Kind::kPassed;
  std::string text;

  bool failed() const { return kind == Kind::kFailed; }
};

// What the child sent, or a failure that says how it ended without a word.
Verdict ask_child(std::vector<std::string> arguments, double seconds);

// The child's side: first this, before any plugin is loaded, and last that.
void begin_as_child();
void send_to_parent(const Verdict& verdict);

}  // namespace opinfer::cli::check
