#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/experiment/configuration.hpp"

namespace opinfer {

// A folder for results, held against other opinfer processes while this object lives. One that it
// made is removed again if nothing is put in it.
class OutputFolder {
 public:
  // Throws InputError where it cannot be written to, or another process holds it.
  explicit OutputFolder(std::filesystem::path path);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  const std::filesystem::path& path() const { return path_; }

  // Throws InputError where the folder holds an earlier result, or one of these files.
  void refuse_earlier_result(const std::vector<std::string>& files) const;
  // Throws InputError where a file that `configuration` reads is among `files`, or belongs to an
  // earlier result.
  void protect_inputs(const Configuration& configuration,
                      const std::vector<std::string>& files) const;
  // Removes an earlier model, study, suite and report, and nothing else.
  void clear() const;
  // The same, but for the model: save_results replaces that file by file.
  void clear_for_model() const;

 private:
  std::filesystem::path path_;
  bool created_ = false;
  int lock_ = -1;
};

// The files of the model, study or suite in a folder, with its report; none of the user's own.
std::vector<std::string> stored_files(const std::filesystem::path& folder);

// How a page of ours starts the line that links to one of its figures.
inline constexpr std::string_view kFigureLink = R"(<a class="figure" href=")";

// The figure files of such a page, from its folder. Any others there are the user's own.
std::vector<std::string> figures_of(const std::filesystem::path& page);

}  // namespace opinfer
