#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "opinfer/experiment/problem.hpp"

// Results go to standard output, everything else to standard error. Control characters in users'
// text never reach the terminal.
namespace opinfer::cli {

// All that passes between a command and whoever runs it. This class is the terminal; --json and the
// Python package put others in its place. Any thread may call it.
class Console {
 public:
  enum class Line : std::int8_t { kResult, kNote, kWarning, kError };

  virtual ~Console() = default;

  virtual void write(Line kind, std::string_view text);
  virtual void show_progress(std::string_view label, double fraction);
  virtual void catch_interrupts();
  virtual bool interrupted() const;

  // Whether a program reads the results, and so wants them as tables and documents beside the text.
  virtual bool takes_results() const { return false; }
  // `name` ends in .csv or .json.
  void give(const std::string& name, std::string content);
  ByName<std::string> given() const;
  std::vector<std::string> kept(Line kind) const;

  bool quiet = false;

 protected:
  void keep(Line kind, std::string_view text);

 private:
  mutable std::mutex mutex_;
  std::vector<std::pair<Line, std::string>> kept_;
  ByName<std::string> given_;
};

// The console of the command on this thread, which the functions below use. Several commands may
// run at once in Python, so a callback from another thread must hold on to its own.
Console& console();

class ConsoleScope {
 public:
  explicit ConsoleScope(Console& chosen);
  ConsoleScope(const ConsoleScope&) = delete;
  ConsoleScope& operator=(const ConsoleScope&) = delete;
  ~ConsoleScope();

 private:
  Console* before_;
};

void set_quiet(bool quiet);

// Each writes one line.
void say(std::string_view result = {});
void note(std::string_view text);  // Left out under --quiet.
void warn(std::string_view text);
void complain(std::string_view error);

// Results in aligned columns; the first row is the heading.
void say_table(const std::vector<std::vector<std::string>>& rows);

// Gives a program the tables and documents in a folder of results.
void give_stored(const std::filesystem::path& folder);

// "1 agent", "2 agents". Without a plural, the singular takes an s.
std::string counted(std::size_t count, std::string_view singular, std::string_view plural = {});

// From now on a first Ctrl-C or SIGTERM only sets interrupted(); a second ends the program.
void catch_interrupts();
bool interrupted();

// One line that is redrawn in place, where standard error is a terminal. Any thread may call it.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // Once a stage has run for a while, this adds the time that is left of it.
  void show(std::string_view stage, double fraction);
  // For one task whose label changes. The time left is judged from the pace since the first call.
  void show_time_left(std::string_view stage, double fraction);

  // Shows a learner's stages here, and tells it of Ctrl-C.
  Monitor monitor();

 private:
  using Clock = std::chrono::steady_clock;

  std::string time_left(double fraction, double least_spent);
  void draw(std::string_view stage, double fraction, std::string_view ending);

  Console& console_ = console();
  std::mutex mutex_;
  Clock::time_point drawn_ = Clock::now();
  Clock::time_point started_;
  std::string stage_;
  double first_fraction_ = -1;
};

}  // namespace opinfer::cli
