#include "ladder/source_words.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "language/iec/parser.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::ladder {
namespace {

constexpr int most_instances = 64;
constexpr auto npos = std::string_view::npos;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) {
  const auto code = static_cast<unsigned char>(c);
  return code >= 0x80 || c == '_' || ((code | 0x20U) >= 'a' && (code | 0x20U) <= 'z');
}

bool is_keyword(const std::string& word) {
  static const auto list = split(
      "IF THEN ELSIF ELSE CASE OF FOR TO BY DO WHILE REPEAT UNTIL EXIT CONTINUE RETURN AND OR XOR NOT MOD AT "
      "VAR RETAIN PERSISTENT CONSTANT TYPE STRUCT ARRAY PROGRAM FUNCTION FUNCTION_BLOCK EXECUTE",
      " ");
  return word.starts_with("END_") || word.starts_with("VAR_") || std::ranges::count(list, word) > 0 ||
         elementary_type(word) != nullptr;
}

/// Cuts lines into words, for a reader and not a compiler: it refuses nothing.
class Scanner {
 public:
  explicit Scanner(bool is_list) : is_list_(is_list) {}

  std::vector<Word> scan(std::string_view line) {
    std::vector<Word> words;
    for (std::size_t at = 0; at < line.size();) {
      const bool follows_blank = at == 0 || line[at - 1] == ' ' || line[at - 1] == '\t';
      const auto word = next(line.substr(at), follows_blank);
      at += word ? word->text.size() : 1;
      if (word) words.push_back(*word);
    }
    return words;
  }

 private:
  static std::size_t end_of_name(std::string_view text, std::size_t at, std::string_view also = {}) {
    while (at < text.size() && (is_letter(text[at]) || is_digit(text[at]) || also.find(text[at]) != npos))
      ++at;
    return at;
  }

  /// With its members and its constant indices.
  static std::size_t end_of_path(std::string_view text) {
    for (std::size_t end = end_of_name(text, 0);;) {
      const std::size_t index_end = text.find_first_not_of("0123456789-, ", end + 1);
      if (text.substr(end).starts_with('.') && end_of_name(text, end + 1) > end + 1) {
        end = end_of_name(text, end + 1);
      } else if (text.substr(end).starts_with('[') && index_end != npos && text[index_end] == ']') {
        end = index_end + 1;
      } else {
        return end;
      }
    }
  }

  std::optional<Word> next(std::string_view rest, bool follows_blank) {
    std::size_t opener = 0;
    if (closer_.empty() && (rest.starts_with("(*") || rest.starts_with("/*"))) {
      closer_ = rest.front() == '(' ? "*)" : "*/";
      opener = 2;
    }
    if (!closer_.empty()) {
      const std::size_t end = rest.find(closer_, opener);
      if (end != npos) closer_ = {};
      return Word{Word::Kind::comment, rest.substr(0, end == npos ? npos : end + 2)};
    }
    const char first = rest.front();
    if (rest.starts_with("//") || (first == ';' && is_list_ && follows_blank))
      return Word{Word::Kind::comment, rest};
    if (first == '\'' || first == '"') {
      std::size_t end = 1;
      while (end < rest.size() && rest[end] != first) end += rest[end] == '$' ? 2U : 1U;
      return Word{Word::Kind::literal, rest.substr(0, end + 1)};
    }
    if (first == '(' || first == ')') brackets_ = std::max(brackets_ + (first == '(' ? 1 : -1), 0);
    if (first == '%') return Word{Word::Kind::name, rest.substr(0, end_of_name(rest, 1, "."))};
    if (rest.starts_with("{attribute"))
      return Word{Word::Kind::comment, rest.substr(0, std::min(rest.find('}'), rest.size() - 1) + 1)};
    if (!is_letter(first) && !is_digit(first)) return std::nullopt;
    if (is_digit(first) || rest.substr(end_of_name(rest, 0)).starts_with('#'))
      return Word{Word::Kind::literal, rest.substr(0, end_of_name(rest, 0, "#."))};

    const std::string_view name = rest.substr(0, end_of_path(rest));
    const std::string_view after = trim(rest.substr(name.size()));
    const std::string word = upper(name);
    if (word == "TRUE" || word == "FALSE") return Word{Word::Kind::literal, name};
    // The pins of a call are no variables of the caller.
    const bool is_pin = brackets_ > 0 && (after.starts_with(":=") || after.starts_with("=>"));
    const bool is_written =
        std::exchange(follows_arrow_, is_pin && after.starts_with('=')) || after.starts_with(":=");
    return Word{is_pin             ? Word::Kind::literal
                : is_keyword(word) ? Word::Kind::keyword
                                   : Word::Kind::name,
                name,
                {},
                is_written};
  }

  bool is_list_;
  /// Of a comment that is open.
  std::string_view closer_;
  int brackets_ = 0;
  bool follows_arrow_ = false;
};

std::string_view head_of(std::string_view name) { return name.substr(0, name.find_first_of(".[")); }

/// The GVL of {attribute 'global_list' := 'GVL'}; empty for any other word.
std::string_view list_named_by(const Word& word) {
  if (!word.text.starts_with("{attribute")) return {};
  const auto parts = split(word.text, "{}':= \t");
  return parts.size() == 3 && lower(parts[1]) == "global_list" ? parts[2] : std::string_view{};
}

}  // namespace

SourceWords::SourceWords(const Program& program) : program_(program) {
  if (!program.variables) return;
  std::map<const DataType*, int> visits;
  find_instances(program.variables->globals, "", visits);
  for (const DataType& type : program.variables->types) {
    if (instances_.contains(type.name)) blocks_.try_emplace(upper(type.name), &type);
  }
  if (program.is_plain_list) return;
  std::set<const Source*> sources;
  for (const SourcePtr& source : program.sources) sources.insert(source.get());
  for (const Source* source : sources) find_program_instances(*source);
  for (const Source* source : sources) read(*source);
}

/// PROGRAM Instance WITH Task : Program;
void SourceWords::find_program_instances(const Source& source) {
  for (LineNumber number = 1; number <= source.line_count(); ++number) {
    const std::string_view line = source.line(number).substr(0, source.line(number).find_first_of("(;/"));
    const std::size_t colon = line.find(':');
    if (colon == npos) continue;
    const auto words = split(line.substr(0, colon), " \t");
    if (words.size() < 2 || upper(words.front()) != "PROGRAM") continue;
    program_instances_.try_emplace(upper(trim(line.substr(colon + 1))), words[words.size() % 2 == 0 ? 1 : 2]);
  }
}

/// Name AT %IX0.0 : BOOL; // comment
void SourceWords::describe(const std::vector<Word>& words, std::string_view text) {
  const std::size_t colon = text.find(':');
  if (words.size() < 3 || words.front().value.empty() || colon == npos ||
      text.substr(colon).starts_with(":="))
    return;
  std::vector<std::string> parts;
  if (upper(words[1].text) == "AT" && words[2].text.starts_with('%')) parts.emplace_back(words[2].text);
  if (words.back().text.starts_with("//")) parts.emplace_back(trim(words.back().text.substr(2)));
  if (!parts.empty()) descriptions_.try_emplace(words.front().value, joined(parts, " "));
}

std::string_view SourceWords::description_of(const std::string& value) const {
  const auto found = descriptions_.find(value);
  return found == descriptions_.end() ? std::string_view{} : found->second;
}

void SourceWords::find_instances(const DataType& type, const std::string& name,
                                 std::map<const DataType*, int>& visits) {
  // Each visit has found an instance of every block within it.
  if (++visits[&type] > most_instances) return;
  if (type.kind == DataType::Kind::array && !type.element->is_simple()) {
    for (int i = 0; i < std::min(type.bounds.count(), most_instances); ++i)
      find_instances(*type.element, fmt::format("{}[{}]", name, type.bounds.first + i), visits);
  }
  if (type.kind == DataType::Kind::block && type.name != name) {
    auto& known = instances_[type.name];
    if (std::ssize(known) == most_instances) return;
    known.push_back(name);
  }
  for (const Member& member : type.members) {
    if (member.section != Section::in_out && member.section != Section::hidden && !member.type->is_simple())
      find_instances(*member.type, name.empty() ? member.name : name + '.' + member.name, visits);
  }
}

SourceWords::Scope SourceWords::scope_named(std::string_view opener, std::string_view name) const {
  const Variables& variables = *program_.variables;
  if (opener == "PROGRAM") {
    const auto instance = program_instances_.find(upper(name));
    const Member* unit =
        variables.globals.find(instance == program_instances_.end() ? name : instance->second);
    // A program with several instances is a block.
    if (unit != nullptr && unit->type->name != unit->name && instances_.contains(unit->type->name))
      return scope_named("FUNCTION_BLOCK", unit->type->name);
    return unit == nullptr ? Scope{} : Scope{unit->type, unit->name, unit->name};
  }
  const auto block = blocks_.find(upper(name));
  if (opener != "FUNCTION_BLOCK" || block == blocks_.end()) return {.is_blind = true};
  const DataType& type = *block->second;
  return {&type, '@' + type.name, instances_.at(type.name).front()};
}

void SourceWords::read(const Source& source) {
  // What stands in no unit belongs to the program that is named after the file, or to MAIN.
  const std::string stem = std::filesystem::path(source.name()).stem().string();
  scopes_.push_back(
      scope_named("PROGRAM", program_.variables->globals.find(stem) != nullptr ? stem : "MAIN"));
  const std::size_t outer = scopes_.size() - 1;
  std::size_t scope = outer;
  std::optional<std::size_t> around_list;
  std::string list = iec::global_list_of(source);
  Scanner scanner(!source.is_structured_text());
  for (LineNumber number = 1; number <= source.line_count(); ++number) {
    Line& line = lines_[&source].emplace_back(Line{scanner.scan(source.line(number)), scope});
    std::string before;
    for (Word& word : line.words) {
      if (before == "PROGRAM" || before == "FUNCTION" || before == "FUNCTION_BLOCK" || before == "TYPE") {
        scopes_.push_back(scope_named(before, word.text));
        line.scope = scope = scopes_.size() - 1;
      } else if (word.kind == Word::Kind::name && before != "AT") {
        word.value = value_in(scopes_[scope], word.text);
      }
      before = word.kind == Word::Kind::keyword ? upper(word.text) : "";
      if (before.starts_with("END_FUNCTION") || before == "END_PROGRAM" || before == "END_TYPE")
        scope = outer;
      if (const std::string_view named = list_named_by(word); !named.empty()) list = named;
      if (before == "VAR_GLOBAL") {
        scopes_.push_back({.list = list});
        around_list = std::exchange(scope, scopes_.size() - 1);
      } else if (before == "END_VAR" && around_list) {
        scope = *std::exchange(around_list, std::nullopt);
      }
    }
    describe(line.words, source.line(number));
    if (before == "TYPE") {
      scopes_.push_back({.is_blind = true});
      scope = scopes_.size() - 1;
    }
  }
}

const std::vector<Word>& SourceWords::of(const Source& source, LineNumber line) const {
  static const std::vector<Word> none;
  const auto found = lines_.find(&source);
  return found == lines_.end() || line < 1 || line > std::ssize(found->second)
             ? none
             : found->second[static_cast<std::size_t>(line - 1)].words;
}

const SourceWords::Scope& SourceWords::scope_at(const Location& place) const {
  const auto found = lines_.find(place.source.get());
  const bool is_known = found != lines_.end() && place.line <= std::ssize(found->second);
  return scopes_[is_known ? found->second[static_cast<std::size_t>(place.line - 1)].scope : 0];
}

std::string SourceWords::value_in(const Scope& scope, std::string_view name) const {
  const Model& model = *program_.model;
  const Variables* variables = program_.variables.get();
  const std::string_view head = head_of(name);
  // Where its list is qualified_only, or another list has the name too, a global goes by both names.
  if (!scope.list.empty() && variables->globals.find(fmt::format("{}.{}", scope.list, head)) != nullptr)
    return value_in({}, fmt::format("{}.{}", scope.list, name));
  const Member* local = scope.type == nullptr ? nullptr : scope.type->find(head);
  const Member* member = local != nullptr || variables == nullptr ? local : variables->globals.find(head);
  // An address, or a global with the name of its list before it.
  const bool may_be_value = name.starts_with('%') || head != name || model.has_device(head);
  if (scope.is_blind || (member == nullptr ? !may_be_value : head == name && !member->type->is_simple()))
    return "";
  try {
    if (local == nullptr) return resolve_value(model, variables, name).name;
    const std::string full = resolve_value(model, variables, fmt::format("{}.{}", scope.sample, name)).name;
    return scope.prefix + full.substr(scope.sample.size());
  } catch (const Problem&) {
    return "";
  }
}

std::string SourceWords::value_of(std::string_view name, const Location& place) const {
  return value_in(scope_at(place), name);
}

std::string SourceWords::block_at(const Location& place) const {
  const std::string& prefix = scope_at(place).prefix;
  return prefix.starts_with('@') ? prefix.substr(1) : "";
}

const DataType* SourceWords::type_of(std::string_view name, const Location& place) const {
  const DataType* own = scope_at(place).type;
  const Member* member = own == nullptr ? nullptr : own->find(name);
  if (member == nullptr && program_.variables) member = program_.variables->globals.find(name);
  return member == nullptr ? nullptr : member->type;
}

}  // namespace hashigo::ladder
