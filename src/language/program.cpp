#include "language/program.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "language/list_comments.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

bool is_written(const Statement& statement) {
  return statement.form->role != Role::nothing && !statement.is_generated;
}

}  // namespace

std::string Statement::text() const {
  if (!spelling.empty()) return spelling;
  constexpr std::size_t longest_line = 1000;
  if (is_generated) return shortened(trim(location.source->line(location.line)), longest_line);
  std::string result = form->mnemonic;
  for (const Operand& operand : operands) result += (result.empty() ? "" : " ") + operand.text;
  return result;
}

const Statement* Program::before(StatementIndex index) const {
  while (index-- > 0) {
    if (is_written(statements[index])) return &statements[index];
  }
  return nullptr;
}

const Statement& Program::after(StatementIndex index) const {
  while (!is_written(statements[++index])) {
  }
  return statements[index];
}

bool Program::follows(StatementIndex index, Role role) const {
  const Statement* earlier = before(index);
  return earlier != nullptr && earlier->form->role == role;
}

const Remarks& Program::remarks_at(StatementIndex index) const {
  static const Remarks none;
  const auto found = remarks.find(index);
  return found == remarks.end() ? none : found->second;
}

const UnitBody* Program::body_at(StatementIndex index) const {
  const auto found = std::ranges::upper_bound(bodies, index, {}, &UnitBody::end);
  return found != bodies.end() && found->first <= index ? &*found : nullptr;
}

std::string write_list(const Program& program, std::string_view model_name, Comments comments) {
  std::string list = model_name.empty() ? "" : fmt::format("; model: {}\n", model_name);
  const bool keeps = comments == Comments::kept;
  for (const auto& [device, text] : program.comments.entries())
    list += keeps ? as_device_comment(device, text) + '\n' : "";
  for (StatementIndex index = 0; index < program.statements.size(); ++index) {
    if (program.statements[index].is_generated) continue;
    const auto& [above, note] = keeps ? program.remarks_at(index) : Remarks{};
    for (const std::string& text : above) list += as_comment(text) + '\n';
    list += program.statements[index].text() + (note.empty() ? "" : ' ' + as_comment(note)) + '\n';
  }
  return list;
}

}  // namespace hashigo
