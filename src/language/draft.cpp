#include "language/draft.hpp"

#include <algorithm>
#include <deque>

#include "language/files/words.hpp"
#include "language/list_comments.hpp"
#include "language/list_reader.hpp"
#include "language/operand_resolver.hpp"
#include "language/rung_checker.hpp"
#include "language/statement_builder.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

using SourceLine = std::pair<const Source*, LineNumber>;

SourceLine line_of(const Location& place) { return {place.source.get(), place.line}; }

/// The program, and the forms of its wrong statements, which no instruction set has.
struct DraftStore {
  Program program;
  std::deque<Form> forms{};
};

std::optional<Operand> device_operand(const Model& model, std::string_view word) {
  try {
    Operand operand = resolve_operand(model, word);
    if (operand.address.device == nullptr) return std::nullopt;
    operand.argument = operand.address.offset();
    return operand;
  } catch (const Problem&) {
    return std::nullopt;
  }
}

/// Those of an operand, or of a variable that is placed on devices.
std::optional<Extent> devices_named(const Program& program, std::string_view word) {
  if (const auto operand = device_operand(*program.model, word))
    return Extent{operand->address.offset(), std::max(operand->group_bits, size_of(operand->address.type()))};
  try {
    const auto value = program.variables ? program.variables->resolve(*program.model, word) : std::nullopt;
    if (value && program.model->address_at(value->offset)) return Extent{value->offset, size_of(value->type)};
    return std::nullopt;
  } catch (const Problem&) {
    return std::nullopt;
  }
}

/// By the letters that every contact starts with. Anything else is most likely an output.
Form guessed_form(const std::string& mnemonic) {
  if (mnemonic.starts_with("LD")) return {.mnemonic = mnemonic, .role = Role::contact};
  if (mnemonic.starts_with("AND") || mnemonic.starts_with("ANI"))
    return {.mnemonic = mnemonic, .role = Role::contact, .join = Join::series};
  if (mnemonic.starts_with("OR"))
    return {.mnemonic = mnemonic, .role = Role::contact, .join = Join::parallel};
  return {.mnemonic = mnemonic};
}

/// The reader of lists knows only numbered labels, so it takes "Again:" for an instruction.
void take_off_named_label(const Source& source, ListLine& line) {
  const std::string_view text = source.line(line.number);
  if (!line.label.empty() || text.find(':') == std::string_view::npos) return;
  const LineNumber number = line.number;
  line = read_list_line(text.substr(text.find(':') + 1));
  line.number = number;
}

/// What ends the declarations or the Structured Text that a word starts within a list.
std::string closer_of_text(const std::string& word) {
  if (word == "VAR" || word.starts_with("VAR_")) return "END_VAR";
  return word == "EXECUTE" || word == "TYPE" || word == "CONFIGURATION" ? "END_" + word : "";
}

class Drafter {
 public:
  Drafter(Program program, Diagnostics diagnostics)
      : store_(std::make_shared<DraftStore>(DraftStore{std::move(program)})), program_(store_->program) {
    draft_.diagnostics = std::move(diagnostics);
    for (const SourcePtr& source : program_.sources) ranks_.try_emplace(source.get(), ranks_.size());
  }

  Draft make() && {
    sort_errors();
    drop_added_end();
    restore_operands();
    find_left_out_lines();
    insert_left_out_lines();
    mark_rungs();
    refer_to_doubtful_devices();
    program_.remarks.clear();
    read_remarks(program_.sources, program_);
    draft_.program = ProgramPtr(store_, &program_);
    return std::move(draft_);
  }

 private:
  /// Which of the sources, and which line of that.
  using Position = std::pair<std::size_t, LineNumber>;

  Position position_of(const Location& place) const {
    const auto rank = ranks_.find(place.source.get());
    return {rank == ranks_.end() ? 0 : rank->second, place.line};
  }

  /// Where the program, function or block that holds a line starts.
  Position unit_of(const Location& place) const { return *std::prev(units_.upper_bound(position_of(place))); }

  static bool is_listed(const Statement& statement) {
    return !statement.is_generated && !statement.location.source->is_structured_text();
  }

  static ListLine typed_line(const Location& place) { return read_list_line(place.source->line(place.line)); }

  void sort_errors() {
    for (const Diagnostic& one : draft_.diagnostics.sorted()) {
      if (one.severity != Severity::error) continue;
      if (ranks_.contains(one.location.source.get())) {
        draft_.errors[line_of(one.location)].push_back(one.message);
      } else {
        draft_.other_errors.push_back(fmt::format("{}: {}", one.location.file_and_line(), one.message));
      }
    }
  }

  /// It stands at the last instruction that was understood, which need not be the last.
  void drop_added_end() {
    const Statement& last = program_.statements.back();
    if (last.form->role != Role::end) return;
    if (typed_line(last.location).plain_mnemonic() == "END") {
      end_ = position_of(last.location);
    } else if (program_.is_plain_list) {
      program_.statements.pop_back();
    }
  }

  /// The checker has left a statement with a wrong operand without any.
  void restore_operands() {
    for (Statement& statement : program_.statements) {
      if (!is_listed(statement) || !statement.operands.empty() || !statement.spelling.empty()) continue;
      const ListLine line = typed_line(statement.location);
      if (statement.form->role == Role::label) {
        give_words(statement, *statement.form, {line.label});
      } else if (statement.form->mnemonic == line.plain_mnemonic() &&
                 (!line.operands.empty() || !statement.form->parameters.empty())) {
        give_words(statement, *statement.form, line.operands);
      }
    }
  }

  /// It gets a form with the shape of `like`, and nothing that would look into the operands.
  void give_words(Statement& statement, const Form& like, const std::vector<std::string_view>& words) {
    Form& form = store_->forms.emplace_back(Form{.mnemonic = like.mnemonic,
                                                 .role = like.role,
                                                 .join = like.join,
                                                 .edge = like.edge,
                                                 .logic = like.logic});
    for (std::size_t i = 0; i < words.size(); ++i) {
      const auto operand = device_operand(*program_.model, words[i]);
      const bool fits = operand && words.size() == like.parameters.size() &&
                        (like.parameters[i].kinds & operand->kind) != 0;
      Parameter& parameter = form.parameters.emplace_back(fits ? like.parameters[i] : Parameter{});
      parameter.by_number = fits && (operand->kind & (kinds::timer | kinds::any_counter)) != 0;
      if (parameter.by_number) parameter.type = Type::bit;
      statement.operands.push_back(fits ? *operand : Operand{.text = std::string(words[i])});
    }
    if (words.empty()) statement.spelling = form.mnemonic;
    statement.form = &form;
    doubtful_.insert(line_of(statement.location));
  }

  void find_left_out_lines() {
    std::set<SourceLine> labels;
    std::set<SourceLine> instructions;
    for (const Statement& statement : program_.statements) {
      if (is_listed(statement) &&
          (statement.form->role != Role::end || end_ == position_of(statement.location)))
        (statement.form->role == Role::label ? labels : instructions).insert(line_of(statement.location));
    }
    // Where the model allows it, what follows END is left out with a warning.
    const bool stops_at_end = program_.is_plain_list && end_ && program_.model->dialect.loose_structure;
    for (const SourcePtr& source : program_.sources) {
      if (source->is_structured_text()) continue;
      if (!program_.is_plain_list) units_.insert(position_of({source, 0}));
      std::string closer;
      for (ListLine& line : read_list(*source)) {
        const Location place{source, line.number};
        if (labels.contains(line_of(place))) take_off_named_label(*source, line);
        const bool has_error = draft_.errors.contains(line_of(place));
        if (stops_at_end && position_of(place) > *end_) return;
        if (!program_.is_plain_list && (!is_in_rungs(place, line, closer) || !has_error)) continue;
        if (!line.label.empty() && !labels.contains(line_of(place)))
          leave_out(Location::of(source, line.number, line.label), {.role = Role::label}, {line.label});
        if (line.mnemonic.empty() || instructions.contains(line_of(place))) continue;
        leave_out(Location::of(source, line.number, line.mnemonic), guessed_form(line.plain_mnemonic()),
                  line.operands);
      }
    }
  }

  /// False for a line of declarations or Structured Text. `closer` ends those that are open.
  bool is_in_rungs(const Location& place, const ListLine& line, std::string& closer) {
    const std::string word = line.plain_mnemonic();
    if (word == "PROGRAM" || word == "FUNCTION" || word == "FUNCTION_BLOCK") {
      units_.insert(position_of(place));
      return false;
    }
    if (closer.empty()) closer = closer_of_text(word);
    if (closer.empty()) return true;
    if (upper(place.source->line(place.line)).find(closer) != std::string::npos) closer.clear();
    return false;
  }

  void leave_out(const Location& place, const Form& like, const std::vector<std::string_view>& words) {
    Statement& statement = left_out_[unit_of(place)].emplace_back(Statement{.location = place});
    give_words(statement, like, words);
    if (like.role == Role::label || words.empty()) return;
    // The commas of a call, or the letter case of a name, may matter.
    const char* start = place.source->line(place.line).data() + place.start;
    if (program_.model->has_iec) statement.spelling.assign(start, words.back().data() + words.back().size());
  }

  void insert_left_out_lines() {
    std::vector<Statement> all;
    std::vector<StatementIndex> new_places;
    const auto insert_before = [&](Position unit, Position position) {
      for (auto& waiting = left_out_[unit];
           !waiting.empty() && position_of(waiting.front().location) < position; waiting.pop_front()) {
        waiting.front().step = all.empty() ? 0 : all.back().step + all.back().form->steps;
        all.push_back(std::move(waiting.front()));
      }
    };
    for (Statement& statement : program_.statements) {
      Position position = position_of(statement.location);
      // The END that a unit lacked has the place of its last line, which may be the one that was left out.
      if (ends_routine(statement.form->role)) ++position.second;
      if (is_listed(statement)) insert_before(unit_of(statement.location), position);
      new_places.push_back(static_cast<StatementIndex>(all.size()));
      all.push_back(std::move(statement));
    }
    if (program_.is_plain_list) insert_before({}, {ranks_.size(), 0});
    if (!end_ || !program_.is_plain_list) {
      Statement end =
          StatementBuilder::end(all.empty() ? Location{program_.sources.back()} : all.back().location);
      end.step = all.empty() ? 0 : all.back().step + all.back().form->steps;
      if (all.empty() || all.back().form->role != Role::end || all.back().is_generated)
        all.push_back(std::move(end));
    }
    const auto moved = [&](StatementIndex index) {
      return index < new_places.size() ? new_places[index] : 0;
    };
    for (StatementIndex index = 0; index < all.size(); ++index)
      all[index].partner = all[index].form->role == Role::section ? index : moved(all[index].partner);
    for (Reference& reference : program_.references) reference.statement = moved(reference.statement);
    for (UnitBody& body : program_.bodies) {
      // What has been put before a body's first statement belongs to that body.
      for (StatementIndex* edge : {&body.first, &body.end}) *edge = *edge == 0 ? 0 : moved(*edge - 1) + 1;
    }
    program_.statements = std::move(all);
    program_.labels.clear();
    program_.interrupts.clear();
    program_.tasks.clear();
  }

  /// Once more, since the lines that were left out may start or end rungs.
  void mark_rungs() {
    Diagnostics faults;
    RungChecker rungs(program_, faults);
    for (Statement& statement : program_.statements) statement.starts_rung = false;
    for (StatementIndex index = 0; index < program_.statements.size(); ++index) {
      if (!is_listed(program_.statements[index])) continue;
      rungs.check(index);
      StatementIndex& last =
          statements_.try_emplace(line_of(program_.statements[index].location), index).first->second;
      if (program_.statements[index].form->role != Role::end) last = index;
    }
    for (const Diagnostic& fault : faults.sorted()) {
      const auto statement = statements_.find(line_of(fault.location));
      if (fault.severity == Severity::error && statement != statements_.end())
        draft_.misshapen.insert(statement->second);
    }
  }

  void refer_to_doubtful_devices() {
    for (const auto& [line, messages] : draft_.errors) doubtful_.insert(line);
    std::set<std::pair<SourceLine, Offset>> known;
    for (const Reference& reference : program_.references)
      known.emplace(line_of(reference.location), reference.extent.offset);
    for (const Statement& statement : program_.statements) {
      for (const Operand& operand : statement.operands) {
        if (operand.address.device != nullptr)
          known.emplace(line_of(statement.location), operand.address.offset());
      }
    }
    for (const SourcePtr& source : program_.sources) {
      LineNumber number = 0;
      for (const std::string_view code : files::code_of_lines(*source)) {
        const SourceLine line{source.get(), ++number};
        const auto statement = statements_.find(line);
        const bool is_sound = statement != statements_.end() &&
                              !program_.statements[statement->second].operands.empty() &&
                              std::ranges::none_of(program_.statements[statement->second].operands,
                                                   [](const Operand& one) { return one.kind == 0; });
        if (!doubtful_.contains(line) || is_sound) continue;
        for (const std::string_view word : split(code, " \t,:=<>+-*/()[]&")) {
          const std::optional<Extent> devices = devices_named(program_, word);
          if (!devices || !known.emplace(line, devices->offset).second) continue;
          program_.references.push_back({.statement = statement == statements_.end() ? 0 : statement->second,
                                         .location = Location::of(source, number, word),
                                         .extent = *devices,
                                         .type = program_.model->address_at(devices->offset)->type(),
                                         .access = Access::read_write,
                                         .is_uncertain = true});
        }
      }
    }
  }

  std::shared_ptr<DraftStore> store_;
  Program& program_;
  Draft draft_;
  std::map<const Source*, std::size_t> ranks_;
  std::set<Position> units_{Position{}};
  /// Of the END that was typed.
  std::optional<Position> end_;
  /// By unit, the instructions that the checkers have made no statement of.
  std::map<Position, std::deque<Statement>> left_out_;
  std::set<SourceLine> doubtful_;
  /// The last on each line of a list.
  std::map<SourceLine, StatementIndex> statements_;
};

}  // namespace

const std::vector<std::string>& Draft::errors_at(const Location& place) const {
  static const std::vector<std::string> none;
  const auto found = errors.find(line_of(place));
  return found == errors.end() ? none : found->second;
}

std::optional<Draft> make_draft(Program program, Diagnostics diagnostics) {
  const auto is_typed = [](const Statement& one) { return one.form->role != Role::end; };
  if (program.is_plain_list ? std::ranges::none_of(program.statements, is_typed) : program.statements.empty())
    return std::nullopt;
  return Drafter(std::move(program), std::move(diagnostics)).make();
}

}  // namespace hashigo
