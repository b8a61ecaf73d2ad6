#pragma once

#include <chrono>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

// Results go to standard output, everything else to standard error. Control characters in users'
// text never reach the terminal.
namespace opinfer::cli {

void set_quiet(bool quiet);

// Each writes one line.
void say(std::string_view result = {});
void note(std::string_view text);  // Left out under --quiet.
void warn(std::string_view text);
void complain(std::string_view error);

// Results in aligned columns; the first row is the heading.
void say_table(const std::vector<std::vector<std::string>>& rows);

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

 private:
  using Clock = std::chrono::steady_clock;

  std::string time_left(double fraction, double least_spent);
  void draw(std::string_view stage, double fraction, std::string_view ending);

  std::mutex mutex_;
  Clock::time_point drawn_ = Clock::now();
  Clock::time_point started_;
  std::string stage_;
  double first_fraction_ = -1;
};

}  // namespace opinfer::cli
