// resave FROM TO loads a stored model or study and saves it again. Whatever the loader loses is
// then missing from the copy.
#include <iostream>
#include <opinfer/io/results.hpp>
#include <opinfer/io/stored_study.hpp>

int main(int count, char** arguments) {
  using namespace opinfer;
  if (count != 3) {
    std::cerr << "usage: resave FROM TO\n";
    return 2;
  }
  if (holds_study(arguments[1])) {
    save_study(arguments[2], load_study(arguments[1]));
  } else {
    const Results results = load_results(arguments[1]);
    save_results(arguments[2], results.stored, results.panel.value());
  }
}
