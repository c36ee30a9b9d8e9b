#include "scenario/coverage.hpp"

#include <fmt/core.h>

#include <array>
#include <filesystem>

namespace hashigo {
namespace {

/// The relays that are always on or always off in RUN cannot be seen both ways.
bool is_constant(const Model& model, const Statement& contact) {
  const Offset bit = contact.arguments.front();
  return contact.form->behaviour == nullptr && (bit == model.roles.running || bit == model.roles.stopped);
}

}  // namespace

void Coverage::add(const Plc& plc) {
  const std::lock_guard lock(mutex_);
  const Program& program = plc.program();
  for (StatementIndex index = 0; index < program.statements.size(); ++index) {
    const Statement& statement = program.statements[index];
    const Role role = statement.form->role;
    Kind kind = Kind::output;
    if (statement.is_generated) {
      if (!statement.starts_statement) continue;
      kind = Kind::statement;
    } else if (role == Role::contact && !is_constant(*program.model, statement)) {
      kind = Kind::contact;
    } else if (role == Role::step && program.after(index).form->role != Role::step) {
      kind = Kind::step;
    } else if (!is_output(role) || statement.starts_rung) {
      continue;
    }
    const Source& source = *statement.location.source;
    Point& point = files_[std::filesystem::path(source.name()).lexically_normal().string()]
                         [source.origin(statement.location.line)];
    const std::uint8_t* seen = plc.state().memory.at(plc.code().probes.offset + 2 * index);
    point = {kind, statement.text(), point.seen_off + seen[0], point.seen_on + seen[1]};
  }
}

std::string Coverage::report() const {
  std::string text;
  std::array<int, 4> covered{};
  std::array<int, 4> all{};
  for (const auto& [file, points] : files_) {
    for (const auto& [line, point] : points) {
      const auto kind = static_cast<std::size_t>(point.kind);
      ++all.at(kind);
      if (point.is_covered()) {
        ++covered.at(kind);
        continue;
      }
      const char* gap = point.kind == Kind::output      ? "rung never powered"
                        : point.kind == Kind::statement ? "statement never run"
                        : point.kind == Kind::step      ? "step never entered"
                        : point.seen_on > 0             ? "contact never seen open"
                        : point.seen_off > 0            ? "contact never seen closed"
                                                        : "contact never reached";
      text += fmt::format("{}:{}: {}: {}\n", file, line, gap, point.text);
    }
  }
  return text + fmt::format(
                    "coverage: {} of {} outputs powered, {} of {} contacts seen both ways, {} of {} steps "
                    "entered{}\n",
                    covered[0], all[0], covered[1], all[1], covered[2], all[2],
                    all[3] == 0 ? "" : fmt::format(", {} of {} lines of ST run", covered[3], all[3]));
}

const OutputKind lcov_kind{
    "an LCOV report", [](std::string_view lines) {
      return lines.starts_with("SF:") ||
             (lines.starts_with("TN:") && lines.find("\nSF:") != std::string_view::npos);
    }};

std::string Coverage::lcov() const {
  std::string text;
  for (const auto& [file, points] : files_) {
    struct Record {
      std::string records;
      int found = 0;
      int hit = 0;

      void add(const std::string& record, int count) {
        records += record;
        ++found;
        hit += count > 0 ? 1 : 0;
      }
    } functions, branches, lines;

    for (const auto& [line, point] : points) {
      const int count = point.kind == Kind::contact ? std::max(point.seen_on, point.seen_off) : point.seen_on;
      lines.add(fmt::format("DA:{},{}\n", line, count), count);
      if (point.kind == Kind::step)
        functions.add(fmt::format("FN:{0},{1} at {0}\nFNDA:{2},{1} at {0}\n", line, point.text, count),
                      count);
      if (point.kind != Kind::contact) continue;
      branches.add(fmt::format("BRDA:{},0,0,{}\n", line, point.seen_on), point.seen_on);
      branches.add(fmt::format("BRDA:{},0,1,{}\n", line, point.seen_off), point.seen_off);
    }
    text += fmt::format("TN:\nSF:{}\n{}FNF:{}\nFNH:{}\n{}BRF:{}\nBRH:{}\n{}LF:{}\nLH:{}\nend_of_record\n",
                        file, functions.records, functions.found, functions.hit, branches.records,
                        branches.found, branches.hit, lines.records, lines.found, lines.hit);
  }
  return text;
}

}  // namespace hashigo
