#include <gmock/gmock.h>

#include "opinfer/core/error.hpp"
#include "opinfer/plugin/registry.hpp"
#include "support/locations.hpp"
#include "support/scratch_folder.hpp"

namespace opinfer {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

void expect_refused(const fs::path& library, const std::string& cause) {
  EXPECT_THAT([&] { Registry().load(library); },
              ThrowsMessage<InputError>(AllOf(HasSubstr(library.filename()), HasSubstr(cause))));
}

TEST(Loader, NamesALibraryThatWasBuiltOtherwise) {
  const fs::path folder = test::in_build("tests/framework/plugin");
  expect_refused(folder / "NO_ENTRY.so", "not an opinfer plugin");
  expect_refused(folder / "API_VERSION.so", "API version 999");
  expect_refused(folder / "ALIGNMENT.so", "(EIGEN_MAX_ALIGN_BYTES) is 32, and must be 64");
  expect_refused(folder / "STRINGS.so", "another C++ ABI");
  expect_refused(folder / "UNRESOLVED.so", "nobody_defines_this");
  expect_refused(folder / "OFFERS_NOTHING.so", "offers nothing");
}

TEST(Loader, NamesAFileThatIsNoLibrary) {
  const test::ScratchFolder scratch;
  expect_refused(scratch.write("notes.so", "a note"), "not a shared library");
  expect_refused(scratch.path() / "absent", "No such file");

  const fs::path half = scratch.path() / "half.so";
  fs::copy(Registry::shipped_folder() / "degroot.so", half);
  fs::resize_file(half, fs::file_size(half) / 2);
  expect_refused(half, "cut short");
}

TEST(Loader, SkipsTheSameFileAndRefusesTheSameName) {
  const test::ScratchFolder scratch;
  const fs::path shipped = Registry::shipped_folder() / "degroot.so";
  fs::create_symlink(shipped, scratch.path() / "link.so");
  Registry registry;
  registry.load(shipped);
  registry.load(scratch.path());
  EXPECT_EQ(registry.rules().size(), 1);

  fs::copy(shipped, scratch.path() / "copy.so");
  EXPECT_THAT([&] { registry.load(scratch.path()); },
              ThrowsMessage<InputError>(AllOf(HasSubstr("copy.so"), HasSubstr("degroot.so"),
                                              HasSubstr("'degroot' is already offered"))));
}

TEST(Loader, ARuleOutlivesItsRegistry) {
  const LoadedRule rule = [] {
    Registry registry;
    registry.load(Registry::shipped_folder() / "degroot.so");
    return registry.rule("degroot");
  }();
  const State opinions{0, 1};
  EXPECT_EQ(rule->step({.neighbours = {{1, 1, 0.25}}, .self_weight = 0.75}, {0, opinions}), 0.25);
}

}  // namespace
}  // namespace opinfer
