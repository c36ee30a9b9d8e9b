// A program as the monitor knows it: its drawing, and where each value is read and written.
#pragma once

#include "ladder/diagram.hpp"
#include "language/review/uses.hpp"
#include "monitor/edited_file.hpp"
#include "monitor/instances.hpp"

namespace hashigo::monitor {

struct Occurrence {
  enum class Kind : std::uint8_t {
    plain,
    /// A variable of an instance, in the source of its block.
    in_block,
    /// A pin of an instance, in a call of it.
    call,
    /// An index chooses from an array that holds the value, or counts from that very device.
    near_index,
    /// An index counts from another device, and so could reach this one.
    far_index,
  };

  StatementIndex statement = 0;
  Access access = Access::read;
  review::Effect effect = review::Effect::any;
  Kind kind = Kind::plain;
  /// Of the block that the statement stands in, where that is known.
  const Instances::Entry* instance = nullptr;

  bool is_indexed() const { return kind >= Kind::near_index; }
};

/// On what a statement writes.
review::Effect effect_of(const Statement& statement);

struct Atlas {
  explicit Atlas(const ProgramPtr& program)
      : diagram(program), uses(review::uses_of(*program)), instances(*program) {}

  ladder::Diagram diagram;
  std::vector<review::Use> uses;
  Instances instances;
  /// Its rows as JSON, once they have been asked for.
  mutable std::string rows;

  const Program& program() const { return diagram.program(); }
  /// In the order of the rows. A line of a block's source comes once for each instance.
  std::vector<Occurrence> occurrences_of(const ValueRef& value) const;
  /// A variable has that of the device that it lies on, and a device may have the variable's name.
  std::string comment_of(const ValueRef& value) const;
  /// A name in a block's source, for that instance; with none, for the block's first.
  std::string plain_name(const std::string& name, const Instances::Entry* instance = nullptr) const;
  /// The row that a place in an edited version of one of the program's files has come from, if any.
  std::optional<std::size_t> row_before_edit(const Location& place) const;

 private:
  /// The latest version of each file that has been asked about.
  mutable std::map<const Source*, EditedFile> edits_;
};

}  // namespace hashigo::monitor
