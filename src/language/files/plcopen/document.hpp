// A PLCopen XML file as a tree whose nodes know their places, and the lines that are written from it.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "text/diagnostic.hpp"

namespace hashigo::files::plcopen {

using Element = pugi::xml_node;

/// A line of the plain program, and the part of the file that it stands for.
struct Line {
  std::string text;
  std::string_view origin;
};

using Lines = std::vector<Line>;

class Document {
 public:
  /// Names lose their prefixes. Throws FileError if it is not well-formed.
  Document(SourcePtr source, Diagnostics& diagnostics);

  Element root() const { return tree_.document_element(); }
  /// Its name, in the file's text.
  std::string_view origin(Element element) const;
  /// Of the text within it, or else as `origin`.
  std::string_view origin_of_text(Element element) const;
  /// The text within it, line by line.
  Lines lines_in(Element element) const;
  SourcePtr source_of(const Lines& lines) const;

  Location locate(std::string_view origin) const;
  [[noreturn]] void fail(Element element, std::string message) const;
  void error(Element element, std::string message) const;
  void warn(Element element, std::string message) const;

 private:
  SourcePtr source_;
  Diagnostics& diagnostics_;
  pugi::xml_document tree_;
};

/// With one space for each run of blanks that has a line end in it.
std::string on_one_line(std::string_view text);
/// Both on one line.
std::string text_in(Element element);
std::string attribute(Element element, const char* name);
bool is_set(Element element, const char* name);
Element first_element(Element parent);
/// What a vendor has added to an element, by the last word of its address. It may be empty.
Element added_data(Element element, std::string_view name);

}  // namespace hashigo::files::plcopen
