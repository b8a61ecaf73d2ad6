#include "xml.hpp"

#include <expat.h>

#include <exception>
#include <memory>

#include "opinfer/io/limits.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

struct XmlRun {
  const XmlVisitor& visitor;
  const std::string& file;
  XML_Parser parser;
  int depth = 0;
  std::exception_ptr error;
};

// An exception must not pass through Expat's C frames.
template <typename Step>
void guard_xml(void* data, const Step& step) {
  XmlRun& run = *static_cast<XmlRun*>(data);
  if (run.error) return;
  try {
    step(run);
  } catch (...) {
    run.error = std::current_exception();
    XML_StopParser(run.parser, XML_FALSE);
  }
}

void on_open(void* data, const char* tag, const char** attributes) {
  guard_xml(data, [&](XmlRun& run) {
    limits::check(++run.depth, limits::kNesting, run.file, "levels of nesting");
    run.visitor.open({local_name(tag), attributes});
  });
}

void on_close(void* data, const char* tag) {
  guard_xml(data, [&](XmlRun& run) {
    --run.depth;
    run.visitor.close(local_name(tag));
  });
}

void on_text(void* data, const char* text, int length) {
  guard_xml(data, [&](XmlRun& run) { run.visitor.text(std::string_view(text, length)); });
}

void on_doctype(void* data, const char* /*name*/, const char* /*system*/, const char* /*id*/,
                int /*has_subset*/) {
  guard_xml(data, [](XmlRun& run) {
    refuse("{}: declares an XML document type, which no workbook does; save it again", run.file);
  });
}

}  // namespace

std::string_view XmlElement::attribute(std::string_view name) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == name) return pair[1];
  }
  return {};
}

void visit_xml(std::string_view xml, const std::string& file, const XmlVisitor& visitor) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  XmlRun run{visitor, file, parser.get()};
  XML_SetUserData(parser.get(), &run);
  XML_SetElementHandler(parser.get(), on_open, on_close);
  XML_SetCharacterDataHandler(parser.get(), on_text);
  XML_SetStartDoctypeDeclHandler(parser.get(), on_doctype);
  const XML_Status status = XML_Parse(parser.get(), xml.data(), static_cast<int>(xml.size()), 1);
  if (run.error) std::rethrow_exception(run.error);
  if (status != XML_STATUS_OK) {
    refuse("{}: is damaged ({}); save it again", file,
           XML_ErrorString(XML_GetErrorCode(parser.get())));
  }
}

}  // namespace opinfer::io
