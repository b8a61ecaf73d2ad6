#include "wording.hpp"

#include <array>
#include <map>

#include "text/strings.hpp"

namespace opinfer::io {
namespace {

struct Poles {
  std::string_view low;
  std::string_view high;
};

constexpr std::array<Poles, 16> kPoles = {{{"disagree", "agree"},
                                           {"oppose", "support"},
                                           {"oppose", "favor"},
                                           {"oppose", "favour"},
                                           {"disapprove", "approve"},
                                           {"unlikely", "likely"},
                                           {"dissatisfied", "satisfied"},
                                           {"unfavorable", "favorable"},
                                           {"unfavourable", "favourable"},
                                           {"unimportant", "important"},
                                           {"negative", "positive"},
                                           {"bad", "good"},
                                           {"low", "high"},
                                           {"against", "for"},
                                           {"no", "yes"},
                                           {"false", "true"}}};

struct Adverb {
  std::string_view word;
  int strength = 0;
};

constexpr int kPlainStrength = 4;
constexpr std::array<Adverb, 13> kAdverbs = {{{"slightly", 1},
                                              {"a little", 1},
                                              {"somewhat", 2},
                                              {"tend to", 2},
                                              {"rather", 2},
                                              {"moderately", 3},
                                              {"fairly", 3},
                                              {"", kPlainStrength},
                                              {"strongly", 5},
                                              {"very", 5},
                                              {"extremely", 6},
                                              {"completely", 6},
                                              {"totally", 6}}};

bool is_midpoint(const std::string& folded) {
  return folded.starts_with("neither") ||
         is_one_of(folded, {"neutral", "undecided", "indifferent", "medium"});
}

// Negative towards the low pole, and 0 in the middle.
std::optional<int> grade_of(std::string_view word, const Poles& poles) {
  const std::string folded = fold(word);
  if (is_midpoint(folded)) return 0;
  for (const Adverb& adverb : kAdverbs) {
    for (const auto& [pole, sign] : {std::pair(poles.low, -1), std::pair(poles.high, 1)}) {
      if (folded == fold(fmt::format("{}{}", adverb.word, pole)) ||
          folded == fold(fmt::format("{}{}", pole, adverb.word))) {
        return sign * adverb.strength;
      }
    }
  }
  return std::nullopt;
}

std::string word_of(int grade, const Poles& poles) {
  const Adverb* adverb = std::ranges::find(kAdverbs, std::abs(grade), &Adverb::strength);
  return std::string(trim(fmt::format("{} {}", adverb->word, grade < 0 ? poles.low : poles.high)));
}

std::optional<AnswerScale> scale_between(const Poles& poles,
                                         const std::vector<std::string>& words) {
  std::map<int, std::string> by_grade;
  for (const std::string& word : words) {
    const std::optional<int> grade = grade_of(word, poles);
    if (!grade || !by_grade.emplace(*grade, word).second) return std::nullopt;
  }
  for (const auto& [grade, word] : std::map(by_grade)) {
    if (grade != 0) by_grade.emplace(-grade, word_of(-grade, poles));
  }
  AnswerScale scale;
  for (const auto& [grade, word] : by_grade) {
    scale.labels.push_back(word);
    scale.levels.push_back(scale.labels.size());
  }
  return scale;
}

}  // namespace

std::optional<AnswerScale> worded_scale(const std::vector<std::string>& words) {
  for (const Poles& poles : kPoles) {
    if (std::optional<AnswerScale> scale = scale_between(poles, words)) return scale;
  }
  return std::nullopt;
}

bool is_graded(std::string_view word) {
  return std::ranges::any_of(kPoles,
                             [&](const Poles& poles) { return grade_of(word, poles).has_value(); });
}

bool is_no_answer(std::string_view word) {
  std::string letters = fold(word);
  std::erase_if(letters, [](char c) { return !is_letter(c); });
  return letters.starts_with("prefernot") || letters.starts_with("dontknow") ||
         is_one_of(letters,
                   {"donotknow", "idontknow", "dk", "refused", "refusal", "noanswer", "noresponse",
                    "notapplicable", "inapplicable", "notasked", "skipped", "missing"});
}

}  // namespace opinfer::io
