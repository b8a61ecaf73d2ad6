#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace opinfer::io {

// Tags and attributes go by their names without a namespace prefix.
struct XmlElement {
  std::string_view tag;
  const char** attributes = nullptr;

  std::string_view attribute(std::string_view name) const;  // Empty where it is absent.
};

struct XmlVisitor {
  std::function<void(const XmlElement&)> open;
  std::function<void(std::string_view tag)> close = [](std::string_view) {};
  std::function<void(std::string_view piece)> text = [](std::string_view) {};
};

// Streams through the document, which for a worksheet is far larger than its table. Throws
// InputError, and passes on what the visitor throws.
void visit_xml(std::string_view xml, const std::string& file, const XmlVisitor& visitor);

}  // namespace opinfer::io
