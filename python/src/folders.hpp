#pragma once

#include <filesystem>
#include <string>

#include "opinfer/core/model.hpp"

// Between the files that a Python result holds and a folder on disk. All throw InputError.
namespace opinfer::python {

// Reads a folder as the program would. Returns "study", "suite" or "model".
std::string check_results(const std::filesystem::path& folder);

// Writes the whole folder of a model that came without its tables.
void restore_tables(const std::filesystem::path& model, const std::filesystem::path& folder);

// Puts these files in the place of any earlier result, which takes `force`. A failed write leaves
// that result as it was.
void publish(const std::filesystem::path& folder, const ByName<std::string>& files, bool force);

}  // namespace opinfer::python
