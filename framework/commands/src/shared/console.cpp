#include "opinfer/commands/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <ctime>

#include "opinfer/experiment/folder.hpp"

namespace opinfer::cli {
namespace {

thread_local Console* chosen_console = nullptr;
std::atomic<bool> was_interrupted = false;
std::atomic<bool> progress_is_drawn = false;

constexpr const char* kEraseLine = "\r\033[K";

std::string without_controls(std::string_view text) {
  std::string shown;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    const auto next = static_cast<unsigned char>(k + 1 < text.size() ? text[k + 1] : 0);
    const bool c1_control = byte == 0xc2 && next >= 0x80 && next <= 0x9f;
    if (c1_control) ++k;
    shown += c1_control || byte == 0x7f || (byte < 0x20 && byte != '\n') ? '?' : text[k];
  }
  return shown;
}

std::size_t letter_count(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

void erase_progress() {
  if (progress_is_drawn.exchange(false)) std::fputs(kEraseLine, stderr);
}

void write_line(std::FILE* stream, std::string_view prefix, std::string_view text) {
  erase_progress();
  std::fputs(fmt::format("{}{}\n", prefix, without_controls(text)).c_str(), stream);
  std::fflush(stream);
}

std::string duration_text(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", seconds);
  if (seconds < 5400) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

// `timeout` and schedulers send one request as two signals, so only a later one counts as a second.
void on_interrupt(int signal) {
  constexpr std::int64_t kEchoMilliseconds = 200;
  static std::atomic<std::int64_t> first = 0;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  std::int64_t earlier = 0;
  was_interrupted = true;
  if (first.compare_exchange_strong(earlier, milliseconds)) return;
  if (milliseconds - earlier < kEchoMilliseconds) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void Console::write(Line kind, std::string_view text) {
  const char* prefix = kind == Line::kWarning ? "warning: " : kind == Line::kError ? "error: " : "";
  if (kind != Line::kNote || !quiet)
    write_line(kind == Line::kResult ? stdout : stderr, prefix, text);
}

void Console::show_progress(std::string_view label, double fraction) {
  constexpr int kBarWidth = 20;
  if (isatty(STDERR_FILENO) == 0) return;
  std::string line = fmt::format("[{:{}}] {:3.0f}% {}", std::string(fraction * kBarWidth, '#'),
                                 kBarWidth, 100 * fraction, label);
  // A line that wraps could not be erased.
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) {
    line.resize(std::min<std::size_t>(line.size(), window.ws_col - 1));
  }
  std::fputs((kEraseLine + line).c_str(), stderr);
  progress_is_drawn = true;
}

void Console::catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool Console::interrupted() const { return was_interrupted; }

void Console::give(const std::string& name, std::string content) {
  const std::lock_guard lock(mutex_);
  given_[name] = std::move(content);
}

ByName<std::string> Console::given() const {
  const std::lock_guard lock(mutex_);
  return given_;
}

void Console::keep(Line kind, std::string_view text) {
  const std::lock_guard lock(mutex_);
  kept_.emplace_back(kind, without_controls(text));
}

std::vector<std::string> Console::kept(Line kind) const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> lines;
  for (const auto& [its_kind, text] : kept_) {
    if (its_kind == kind) lines.push_back(text);
  }
  return lines;
}

Console& console() {
  static Console terminal;
  return chosen_console != nullptr ? *chosen_console : terminal;
}

ConsoleScope::ConsoleScope(Console& chosen) : before_(std::exchange(chosen_console, &chosen)) {}
ConsoleScope::~ConsoleScope() { chosen_console = before_; }

void set_quiet(bool quiet) { console().quiet = quiet; }

void say(std::string_view result) { console().write(Console::Line::kResult, result); }
void note(std::string_view text) { console().write(Console::Line::kNote, text); }
void warn(std::string_view text) { console().write(Console::Line::kWarning, text); }
void complain(std::string_view error) { console().write(Console::Line::kError, error); }

void give_stored(const std::filesystem::path& folder) {
  if (!console().takes_results()) return;
  for (const std::filesystem::path name : stored_files(folder)) {
    const bool is_data = name.extension() == ".csv" || name.extension() == ".json";
    // These repeat the input, or serve only to resume.
    const bool is_aside = name == "panel.json" || name == "journal.csv" || name.has_parent_path();
    if (!is_data || is_aside) continue;
    console().give(name, read_text(folder / name, {.max_bytes = INT64_MAX}).content);
  }
}

void say_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k) {
      widths[k] = std::max(widths[k], letter_count(row[k]));
    }
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      line.append("  ").append(row[k]).append(widths[k] - letter_count(row[k]), ' ');
    }
    std::ranges::replace(line, '\n', ' ');
    say(line.substr(0, line.find_last_not_of(' ') + 1));
  }
}

std::string counted(std::size_t count, std::string_view singular, std::string_view plural) {
  if (count == 1) return fmt::format("1 {}", singular);
  return plural.empty() ? fmt::format("{} {}s", count, singular)
                        : fmt::format("{} {}", count, plural);
}

void catch_interrupts() { console().catch_interrupts(); }
bool interrupted() { return console().interrupted(); }

Progress::~Progress() { erase_progress(); }

Monitor Progress::monitor() {
  return {[this] { return console_.interrupted(); },
          [this](std::string_view stage, double fraction) { show(stage, fraction); }};
}

void Progress::show(std::string_view stage, double fraction) {
  constexpr double kLongStage = 2;  // In seconds. A shorter one gives no pace to go by.
  const std::lock_guard lock(mutex_);
  if (stage != stage_) {
    stage_ = stage;
    first_fraction_ = -1;
  }
  draw(stage, fraction, time_left(fraction, kLongStage));
}

void Progress::show_time_left(std::string_view stage, double fraction) {
  const std::lock_guard lock(mutex_);
  draw(stage, fraction, time_left(fraction, 0));
}

std::string Progress::time_left(double fraction, double least_spent) {
  if (first_fraction_ < 0) {
    first_fraction_ = fraction;
    started_ = Clock::now();
  }
  const double spent = std::chrono::duration<double>(Clock::now() - started_).count();
  if (fraction <= first_fraction_ || spent < least_spent) return "";
  const double left = spent * (1 - fraction) / (fraction - first_fraction_);
  return fmt::format(", about {} left", duration_text(left));
}

void Progress::draw(std::string_view stage, double fraction, std::string_view ending) {
  constexpr auto kPause = std::chrono::milliseconds(100);
  if (console_.quiet || Clock::now() - drawn_ < kPause) return;
  drawn_ = Clock::now();
  console_.show_progress(without_controls(stage).append(ending),
                         fraction > 0 ? std::min(fraction, 1.0) : 0);
}

}  // namespace opinfer::cli
