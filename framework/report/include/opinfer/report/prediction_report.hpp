#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "opinfer/analysis/prediction.hpp"

namespace opinfer {

// The names of the files that write_prediction may put into its folder, beside figures/.
const std::vector<std::string>& prediction_files();

// The CSV tables among them, by file name.
ByName<std::string> prediction_tables(std::span<const Prediction> predictions);

// Writes the tables and the page, replacing earlier ones. `history` holds the observed states, in
// the user's units, that lead up to the start; it may be empty.
void write_prediction(const std::filesystem::path& folder, const Prediction& prediction,
                      const std::vector<State>& history = {});
// The same for several topics, with a prediction and a history for each.
void write_predictions(const std::filesystem::path& folder, std::span<const Prediction> predictions,
                       std::span<const std::vector<State>> histories);

// The holds and cuts in words, as in "ann is held at 1; bob no longer sees ann".
std::string describe_intervention(const Prediction& prediction);

// A few sentences on the long run: the outcome, how sure it is and what an intervention changes.
std::vector<std::string> describe_outcome(const Prediction& prediction);

// For people: a heading, and a row for each agent who takes part, the most influential first.
std::vector<std::vector<std::string>> prediction_rows(const Prediction& prediction);

}  // namespace opinfer
