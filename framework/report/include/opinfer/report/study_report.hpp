#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "opinfer/io/stored_study.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer {

// Writes report.html and figures/*.svg into the folder of a study, and a model's report into that
// of each group. Throws InputError where the stored results are missing or damaged.
void write_study_report(const std::filesystem::path& folder, const Registry& registry);
// The same for results that are at hand.
void write_study_report(const std::filesystem::path& folder, const Registry& registry,
                        const StudyResults& results);

// For people: a heading, and a row for each condition or for each difference.
std::vector<std::vector<std::string>> condition_rows(const StoredStudy& study);
std::vector<std::vector<std::string>> difference_rows(const StoredStudy& study);

// A few sentences on what the weight on others rests on in this study.
std::string describe_weight(const StoredStudy& study);

}  // namespace opinfer
