#include "child.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <optional>
#include <system_error>
#include <thread>

namespace opinfer::cli::check {
namespace {

// Apart from standard output, on which the plugin may print what it likes.
constexpr int kVerdictChannel = 3;

class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("opinfer-check", MFD_CLOEXEC)) {
    if (descriptor_ < 0) throw std::system_error(errno, std::generic_category(), "memfd_create");
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  int descriptor() const { return descriptor_; }

  std::string ending(off_t length) const {
    const off_t size = lseek(descriptor_, 0, SEEK_END);
    std::string text(std::clamp<off_t>(size, 0, length), '\0');
    const ssize_t got = pread(descriptor_, text.data(), text.size(), size - text.size());
    text.resize(std::max<ssize_t>(got, 0));
    return text;
  }

 private:
  int descriptor_;
};

pid_t spawn_self(std::vector<std::string>& arguments, const MemoryFile& verdict,
                 const MemoryFile& errors) {
  std::string program = std::filesystem::read_symlink("/proc/self/exe");
  std::vector<char*> argv{program.data()};
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, errors.descriptor(), STDERR_FILENO);
  posix_spawn_file_actions_adddup2(&files, verdict.descriptor(), kVerdictChannel);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error = posix_spawn(&child, program.c_str(), &files, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot start " + program);
  return child;
}

// The child's wait status; empty where it had to be killed.
std::optional<int> wait_for(pid_t child, double seconds) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (Clock::now() > deadline) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      return {};
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return status;
}

// Such as the text of a failed assertion.
std::string last_words(const MemoryFile& errors) {
  std::string text = errors.ending(300);
  text.erase(text.find_last_not_of(" \n") + 1);
  text.erase(0, text.rfind('\n') + 1);
  return text.empty() ? text : "; it last printed: " + text;
}

}  // namespace

Verdict ask_child(std::vector<std::string> arguments, double seconds) {
  const MemoryFile verdict;
  const MemoryFile errors;
  const std::optional<int> status = wait_for(spawn_self(arguments, verdict, errors), seconds);
  const std::string sent = verdict.ending(1 << 20);
  if (status == 0 && !sent.empty()) return {static_cast<Verdict::Kind>(sent[0]), sent.substr(1)};

  const std::string cause =
      !status ? fmt::format("it hangs: no answer in {} s (--timeout allows more)", seconds)
      : WIFSIGNALED(*status)
          ? fmt::format("it crashed: {}", sigdescr_np(WTERMSIG(*status)))
          : fmt::format("it ended the program, with status {}", WEXITSTATUS(*status));
  return {Verdict::Kind::kFailed, cause + last_words(errors)};
}

void begin_as_child() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);
  // A plugin that prints in an endless loop must not fill the memory.
  const rlimit some{1 << 26, 1 << 26};
  setrlimit(RLIMIT_FSIZE, &some);
}

void send_to_parent(const Verdict& verdict) {
  dprintf(kVerdictChannel, "%c%s", static_cast<char>(verdict.kind), verdict.text.c_str());
}

}  // namespace opinfer::cli::check
