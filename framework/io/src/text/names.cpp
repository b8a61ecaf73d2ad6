#include "names.hpp"

#include <numeric>

#include "strings.hpp"

namespace opinfer::io {

int Names::add(std::string_view name) {
  const auto [entry, is_new] = indices_.try_emplace(std::string(name), size());
  if (is_new) names_.emplace_back(name);
  return entry->second;
}

int Names::find(std::string_view name) const {
  const auto found = indices_.find(std::string(name));
  return found == indices_.end() ? -1 : found->second;
}

std::vector<int> Names::sorted() const {
  std::vector<int> order(names_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](int a, int b) { return natural_less(names_[a], names_[b]); });
  return order;
}

std::string as_name(std::string_view cell) {
  cell = trim(cell);
  if (cell.ends_with(".0") && all_digits(cell.substr(0, cell.size() - 2))) cell.remove_suffix(2);
  std::string name;
  while (!cell.empty()) {
    const bool no_break = cell.starts_with("\u00A0");
    name += no_break ? ' ' : cell[0];
    cell.remove_prefix(no_break ? 2 : 1);
  }
  return composed(std::move(name));
}

bool all_ascii(const std::vector<std::string>& names) {
  return std::ranges::all_of(names, [](const std::string& name) {
    return std::ranges::all_of(name, [](unsigned char c) { return c < 0x80; });
  });
}

bool are_numbered(const std::vector<std::string>& names) {
  const auto prefix = [](std::string_view name) {
    return name.substr(0, name.find_last_not_of("0123456789") + 1);
  };
  return std::ranges::all_of(names, [&](const std::string& name) {
    return prefix(name) != name && prefix(name) == prefix(names[0]);
  });
}

std::string default_name(int index) { return fmt::format("a{}", index); }

}  // namespace opinfer::io
