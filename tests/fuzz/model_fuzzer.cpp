#include "fuzz.hpp"
#include "opinfer/io/stored_model.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace opinfer;
  return fuzz::try_input(bytes, size, parse_model, [](const StoredModel& stored) {
    const StoredModel again = parse_model({"saved", model_json(stored)});
    fuzz::require(again.estimate.model.names == stored.estimate.model.names,
                  "what loads can be saved and loaded");
  });
}
