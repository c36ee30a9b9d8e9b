#include "language/files/plcopen/document.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/rewriter.hpp"
#include "text/spelling.hpp"

namespace hashigo::files::plcopen {
namespace {

constexpr int deepest_element = 200;

/// Takes the prefixes off the names, and stops at an element that lies too deep.
class PrefixStripper : public pugi::xml_tree_walker {
 public:
  bool for_each(Element& node) override {
    last = node;
    const std::string_view name = node.name();
    // A shorter name is written over the old one, so the element keeps its place.
    if (const auto colon = name.find(':'); colon != std::string_view::npos)
      node.set_name(std::string(name.substr(colon + 1)).c_str());
    return depth() < deepest_element;
  }

  Element last;
};

void gather_text(Element element, std::vector<Element>& runs) {
  for (const Element child : element.children()) {
    if (child.type() == pugi::node_pcdata || child.type() == pugi::node_cdata) runs.push_back(child);
    gather_text(child, runs);
  }
}

std::vector<Element> runs_of_text(Element element) {
  std::vector<Element> runs;
  gather_text(element, runs);
  return runs;
}

std::string_view text_from(const Source& source, std::ptrdiff_t offset) {
  const std::string_view text = source.text();
  return text.substr(static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text) - 1)));
}

/// As the file spells it.
std::string_view raw_text(const Source& source, Element run) {
  const std::string_view rest = text_from(source, run.offset_debug());
  return rest.substr(0, rest.find(run.type() == pugi::node_cdata ? "]]>" : "<"));
}

}  // namespace

Document::Document(SourcePtr source, Diagnostics& diagnostics)
    : source_(std::move(source)), diagnostics_(diagnostics) {
  const std::string& text = source_->text();
  const auto result = tree_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    const bool is_cut = result.offset + 2 >= std::ssize(text);
    fail_at(locate(text_from(*source_, result.offset).substr(0, 1)),
            fmt::format("this XML is broken ({}): export the project again",
                        is_cut ? "it ends too soon" : lower(result.description())));
  }
  if (PrefixStripper stripper; !tree_.traverse(stripper))
    fail(stripper.last, fmt::format("this XML is nested more than {} deep", deepest_element));
}

std::string_view Document::origin(Element element) const {
  return text_from(*source_, element.offset_debug()).substr(0, std::string_view(element.name()).size());
}

std::string_view Document::origin_of_text(Element element) const {
  const Element run = element.first_child();
  return run.type() == pugi::node_pcdata ? raw_text(*source_, run) : origin(element);
}

Lines Document::lines_in(Element element) const {
  Lines lines;
  for (const Element run : runs_of_text(element)) {
    std::string_view raw = raw_text(*source_, run);
    // A run goes on with the line of the one beside it, as where a CDATA section has been split.
    bool goes_on = !lines.empty() && !run.previous_sibling().text().empty();
    for (std::string_view rest = run.value(); !rest.empty(); goes_on = false) {
      const std::size_t end = std::min(rest.find('\n'), rest.size());
      const std::size_t raw_end = raw.find('\n');
      if (!goes_on) lines.push_back({"", raw.substr(0, raw_end)});
      lines.back().text += rest.substr(0, end);
      std::erase(lines.back().text, '\r');
      rest.remove_prefix(std::min(end + 1, rest.size()));
      raw.remove_prefix(raw_end == std::string_view::npos ? raw.size() : raw_end + 1);
    }
  }
  return lines;
}

SourcePtr Document::source_of(const Lines& lines) const {
  Rewriter rewriter(source_);
  for (const Line& line : lines) {
    rewriter.put(line.text.empty() ? " " : line.text, line.origin);
    rewriter.end_line();
  }
  return rewriter.finish();
}

Location Document::locate(std::string_view origin) const {
  const auto position = static_cast<std::size_t>(origin.data() - source_->text().data());
  return Location::of(source_, source_->line_at(position), origin.substr(0, origin.find('\n')));
}

void Document::fail(Element element, std::string message) const {
  fail_at(locate(origin(element)), std::move(message));
}

void Document::error(Element element, std::string message) const {
  diagnostics_.error(locate(origin(element)), std::move(message));
}

void Document::warn(Element element, std::string message) const {
  diagnostics_.warning(locate(origin(element)), std::move(message));
}

std::string on_one_line(std::string_view text) {
  std::string line;
  for (const std::string_view part : split(text, "\r\n")) {
    if (!trim(part).empty()) line.append(line.empty() ? "" : " ").append(trim(part));
  }
  return line;
}

std::string text_in(Element element) {
  std::string text;
  for (const Element run : runs_of_text(element)) text.append(run.value()).append("\n");
  return on_one_line(text);
}

std::string attribute(Element element, const char* name) {
  return on_one_line(element.attribute(name).value());
}

bool is_set(Element element, const char* name) { return element.attribute(name).as_bool(); }

Element first_element(Element parent) {
  return parent.find_child([](Element child) { return child.type() == pugi::node_element; });
}

Element added_data(Element element, std::string_view name) {
  for (const Element data : element.child("addData").children("data")) {
    if (lower(data.attribute("name").value()).ends_with(fmt::format("/{}", name))) return first_element(data);
  }
  return {};
}

}  // namespace hashigo::files::plcopen
