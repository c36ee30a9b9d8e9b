#include "language/files/words.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "instructions/instruction_set.hpp"
#include "language/files/token_table.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {
namespace {

constexpr auto npos = std::string_view::npos;

std::unordered_map<std::string, MnemonicShape> all_shapes() {
  std::unordered_map<std::string, MnemonicShape> shapes;
  for (const Family& family : catalogue()) {
    for (const Instruction& instruction : family.instructions) {
      for (const Form& form : instruction.forms) {
        const std::size_t count = form.parameters.size();
        MnemonicShape& shape = shapes.try_emplace(form.mnemonic, MnemonicShape{count, count}).first->second;
        shape = {std::min(shape.least, count), std::max(shape.most, count),
                 (form.role == Role::contact && form.join == Join::load) || stands_on_bus(form.role) ||
                     form.role == Role::directive || form.role == Role::nothing,
                 count > 0 && form.parameters.front().kinds == kinds::text};
      }
    }
  }
  // Those that are not emulated are instructions all the same, for the checker to refuse.
  for (const std::string& name : applied_mnemonics()) {
    for (const char* ending : {"", "P"}) shapes.try_emplace(name + ending, MnemonicShape{0, most_arguments});
  }
  return shapes;
}

struct Brackets {
  std::string_view open;
  std::string_view close;
};

constexpr std::array<Brackets, 3> long_comments{{{"(*", "*)"}, {"/*", "*/"}, {"{", "}"}}};

/// Of the string in quotes that `text` starts with; 0 if there is none.
std::size_t string_length(std::string_view text) {
  if (!text.starts_with('"') && !text.starts_with('\'')) return 0;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] == text.front()) return at + 1;
    if (text[at] == '$') ++at;
  }
  return 0;
}

}  // namespace

const MnemonicShape* find_mnemonic(std::string_view word) {
  static const auto shapes = all_shapes();
  const auto found = shapes.find(upper(word));
  return found == shapes.end() ? nullptr : &found->second;
}

bool is_operand(std::string_view word) {
  if (word.empty() || string_length(word) == word.size()) return !word.empty();
  const std::string plain = upper(word);
  if (plain == "V" || plain == "Z") return true;
  if (plain.size() < 2 || plain.find_first_not_of("0123456789ABCDEFGHKMNPRSTUVWXYZI.\\+-") != npos)
    return false;
  if (plain[0] == 'H') return plain.find_first_not_of("0123456789ABCDEFVZ", 1) == npos;
  const std::size_t digit =
      plain[1] == '-' || plain[1] == '+' || plain.starts_with("SM") || plain.starts_with("SD") ? 2 : 1;
  return std::string_view("XYMSTCDRBWVZPINUKE").find(plain[0]) != npos &&
         plain.find_first_of(decimal_digits) == digit;
}

bool is_pointer(std::string_view word) {
  return word.substr(0, 1).find_first_of("PpIi") == 0 && is_number(word.substr(1, word.find(':') - 1));
}

bool is_number(std::string_view word) {
  return !word.empty() && word.find_first_not_of(decimal_digits) == npos;
}

std::string_view unbroken_start(std::string_view text) {
  // In a string that never closes, an escaped quote opens none either, and is not tried again.
  const bool is_escape = text.starts_with('$') && text.substr(1, 1).find_first_of("$'\"") == 0;
  return text.substr(0, is_escape ? 2 : std::max<std::size_t>(string_length(text), 1));
}

std::vector<std::string_view> words_of(std::string_view code) {
  constexpr std::string_view separators = " \t,|";
  constexpr std::size_t longest_index = 200;
  std::vector<std::string_view> words;
  for (std::size_t at = code.find_first_not_of(separators); at != npos;
       at = code.find_first_not_of(separators, at)) {
    const std::size_t start = at;
    while (at < code.size() && separators.find(code[at]) == npos) {
      const std::size_t index = code[at] == '[' ? code.substr(at, longest_index).find(']') + 1 : 0;
      at += std::max(index, unbroken_start(code.substr(at)).size());
    }
    words.push_back(code.substr(start, at - start));
  }
  return words;
}

std::vector<std::string_view> code_of_lines(const Source& source) {
  const std::string_view text = source.text();
  std::array<std::size_t, long_comments.size()> last_closes{};
  for (std::size_t kind = 0; kind < long_comments.size(); ++kind)
    last_closes.at(kind) = text.rfind(long_comments.at(kind).close) + 1;

  std::vector<std::string_view> codes;
  std::size_t comment_end = 0;
  for (LineNumber number = 1; number <= source.line_count(); ++number) {
    const std::string_view line = source.line(number);
    const auto position = static_cast<std::size_t>(line.data() - text.data());
    std::size_t at = 0;
    while (position >= comment_end && at < line.size()) {
      const std::string_view rest = line.substr(at);
      for (std::size_t kind = 0; kind < long_comments.size(); ++kind) {
        if (rest.starts_with(long_comments.at(kind).open) && last_closes.at(kind) > position + at)
          comment_end = text.find(long_comments.at(kind).close, position + at) + 1;
      }
      if (position < comment_end || rest.starts_with(';') || rest.starts_with("//") || rest.starts_with("(*"))
        break;
      at += unbroken_start(rest).size();
    }
    codes.push_back(line.substr(0, at));
  }
  return codes;
}

}  // namespace hashigo::files
