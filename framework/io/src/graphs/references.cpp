#include "references.hpp"

#include <charconv>
#include <map>

#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// GML takes the names of ISO 8859-1 from HTML.
std::map<std::string, char32_t, std::less<>> named_characters() {
  constexpr std::string_view kFromNoBreakSpace =
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
      "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
      "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
      "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
      "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
      "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";
  std::map<std::string, char32_t, std::less<>> named = {
      {"quot", '"'},     {"amp", '&'},     {"lt", '<'},      {"gt", '>'},
      {"apos", '\''},    {"OElig", 0x152}, {"oelig", 0x153}, {"Scaron", 0x160},
      {"scaron", 0x161}, {"Yuml", 0x178},  {"rsquo", 0x2019}};
  char32_t character = 0xA0;
  for (const std::string& name : split(trim(kFromNoBreakSpace), ' ')) named[name] = character++;
  return named;
}

// The character of a reference such as "amp" or "#233"; 0 for an unknown one.
char32_t referenced_character(std::string_view name) {
  static const auto named = named_characters();
  if (!name.starts_with('#')) {
    const auto found = named.find(name);
    return found == named.end() ? 0 : found->second;
  }
  const bool hexadecimal = name.starts_with("#x");
  name.remove_prefix(hexadecimal ? 2 : 1);
  std::uint32_t code = 0;
  std::from_chars(name.data(), name.data() + name.size(), code, hexadecimal ? 16 : 10);
  return code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF) ? 0 : code;
}

}  // namespace

std::string without_references(std::string_view text, bool named) {
  constexpr std::size_t kLongestReference = 10;
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text.starts_with(named ? "&" : "&#")
                                ? text.substr(0, kLongestReference).find(';')
                                : std::string_view::npos;
    const char32_t character =
        end == std::string_view::npos ? 0 : referenced_character(text.substr(1, end - 1));
    if (character == 0) {
      plain += text[0];
    } else {
      append_character(plain, character);
    }
    text.remove_prefix(character == 0 ? 1 : end + 1);
  }
  return plain;
}

}  // namespace opinfer::io
