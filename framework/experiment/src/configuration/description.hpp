#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "opinfer/experiment/experiment.hpp"
#include "statements.hpp"

namespace opinfer::config {

// Reads the file and the overrides, and loads the plugins that they name into `registry`. The
// result names its strategies, and its rules unless the kind of data has to decide them.
Description describe_experiment(const std::filesystem::path& file,
                                const std::vector<Override>& overrides, Registry& registry);

// For each swept path, which of its values to take; the first where a path is left out.
using Picks = ByName<int>;

Configuration configuration_of(const Statements& statements, const Picks& picks,
                               const Registry& registry);

// The description with every default that is in use stated, and without what no result depends on.
Description with_defaults(Description description, const Registry& registry);

// An experiment file with absolute paths.
std::string description_yaml(const Description& description, const Registry& registry);

// Its statements as text, by path, with each file's checksum in the place of its path.
ByName<std::string> description_identity(const Description& description, const Registry& registry);

// The rules that it names, and where it leaves them open all the default candidates.
std::vector<std::string> rules_in_use(const Description& description, const Registry& registry);

// Whether the description names data files.
bool reads_data(const Description& description);

// Every item that any statement on `path` lists, in any case and at any point.
std::vector<std::string> all_items(const Description& description, std::string_view path);

std::string joined(const std::vector<std::string>& items, std::string_view separator);

}  // namespace opinfer::config
