#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace opinfer::io {

// Numbers texts in the order in which they first come.
class Names {
 public:
  int add(std::string_view name);
  int find(std::string_view name) const;  // -1 where it is absent.

  int size() const { return static_cast<int>(names_.size()); }
  const std::string& operator[](int index) const { return names_[index]; }
  const std::vector<std::string>& all() const { return names_; }

  // The indices, with the names in natural order.
  std::vector<int> sorted() const;

 private:
  std::vector<std::string> names_;
  std::unordered_map<std::string, int> indices_;
};

// A cell as a name: trimmed, with plain spaces and composed accents, and without the ".0" that data
// frames add to whole numbers.
std::string as_name(std::string_view cell);

bool all_ascii(const std::vector<std::string>& names);

// Names such as a0, a1, ... stand for their positions; other names have none that a file could
// mean.
bool are_numbered(const std::vector<std::string>& names);

// The name of the agent at `index` of a file that gives none.
std::string default_name(int index);

}  // namespace opinfer::io
