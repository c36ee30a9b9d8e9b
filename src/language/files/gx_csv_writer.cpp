#include <algorithm>
#include <initializer_list>

#include "language/files/gx_csv.hpp"
#include "language/files/words.hpp"
#include "text/csv.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {
namespace {

std::string row(std::initializer_list<std::string_view> cells, std::string_view end = "\r\n") {
  std::string text;
  for (const std::string_view cell : cells) text += (text.empty() ? "" : "\t") + csv_quoted(cell);
  return text.append(end);
}

/// X and Y have three digits, and a hex number starts with a digit.
std::string as_gx_spells(std::string operand) {
  if (operand.size() > 1 && operand[0] == 'H' && operand[1] >= 'A') return operand.insert(1, "0");
  const std::size_t letter = operand.size() > 3 && operand[0] == 'K' ? 2 : 0;
  if (operand.find_first_of("XY") != letter) return operand;
  const std::size_t digits =
      std::min(operand.find_first_not_of(decimal_digits, letter + 1), operand.size()) - letter - 1;
  return operand.insert(letter + 1, 3 - std::min<std::size_t>(digits, 3), '0');
}

/// A cell needs no quotes to keep its characters together, but for those that part two operands.
std::string without_quotes(const std::string& text) {
  const bool needs_none = text.size() > 2 && text.find('"', 1) == text.size() - 1 && text.starts_with('"') &&
                          text.find_first_of(" ,;/(") == std::string::npos;
  return needs_none ? text.substr(1, text.size() - 2) : text;
}

/// The instruction or the label, and then each operand.
std::vector<std::string> cells_for(const Statement& statement) {
  std::vector<std::string> words;
  if (!statement.spelling.empty()) {
    for (const std::string_view word : words_of(statement.spelling)) words.emplace_back(word);
    return words;
  }
  if (statement.form->role != Role::label) words.push_back(statement.form->mnemonic);
  for (const Operand& operand : statement.operands) {
    // One of no kind is a mistake in a draft, and stays as it was typed.
    words.push_back(operand.kind == kinds::text ? without_quotes(operand.text)
                    : operand.kind == 0         ? operand.text
                                                : as_gx_spells(operand.text));
  }
  return words;
}

std::string rows_of(const Statement& statement, const Remarks& remarks, const std::string& step) {
  std::string text;
  for (const std::string& line : remarks.statements)
    text += line.empty() ? "" : row({step, line, "", "", "", "", ""});

  std::vector<std::string> words = cells_for(statement);
  words.resize(std::max<std::size_t>(words.size(), 2));
  text += row({step, "", words[0], words[1], "", "", ""});
  for (std::size_t i = 2; i < words.size(); ++i) text += row({"", "", "", words[i], "", "", ""});

  if (remarks.note.empty()) return text;
  const bool is_label = statement.form->role == Role::label;
  return text + (is_label ? row({"", "", "", "", "", remarks.note, ""})
                          : row({"", "", "", "", "", "", remarks.note}));
}

}  // namespace

std::string write_gx_csv(const Program& program, std::string_view title, std::string_view cpu) {
  std::string text =
      row({title}) + row({"PLC Information:", "FXCPU " + std::string(cpu)}) +
      row({"Step No.", "Line Statement", "Instruction", "I/O(Device)", "Blank", "PI Statement", "Note"});
  for (StatementIndex index = 0; index < program.statements.size(); ++index) {
    const Statement& statement = program.statements[index];
    if (statement.is_generated) continue;
    text += rows_of(statement, program.remarks_at(index), std::to_string(statement.step));
  }
  return as_utf16(text);
}

std::string write_comment_csv(const Program& program, std::string_view title) {
  std::string text = row({title}, "\n") + row({"Device Name", "Comment"}, "\n");
  for (const auto& [device, comment] : program.comments.entries())
    text += row({as_gx_spells(device), comment}, "\n");
  return as_utf16(text);
}

}  // namespace hashigo::files
