// A checked program: the one form that every language ends in, with all names resolved to memory.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "devices/variables.hpp"
#include "instructions/hardware.hpp"
#include "instructions/instruction.hpp"
#include "language/task.hpp"
#include "text/device_comments.hpp"

namespace hashigo {

/// A position in Program::statements.
using StatementIndex = std::uint32_t;

/// SRET, IRET, FEND or END.
constexpr bool ends_routine(Role role) { return role >= Role::subroutine_end && role <= Role::end; }

struct Statement {
  const Form* form = nullptr;
  std::vector<Operand> operands;
  Location location;
  /// As the vendor counts them, from 0.
  int step = 0;
  /// Where its edge memory and its own state lie, if its form has them.
  Offset edge = nowhere;
  Offset state = nowhere;
  /// For NEXT, its FOR. For MCR, its MC. For the last STL of a step, the STL or RET that ends the step.
  /// For a jump with no pointer, where it goes; for a section, its end.
  StatementIndex partner = 0;
  /// Set on the contact that begins a rung, as against a block within one; and on a directive with no
  /// contact.
  bool starts_rung = false;
  /// The compiler of Structured Text has written it, so it has arguments but no operands; and it is the first
  /// for some statement of the source.
  bool is_generated = false;
  bool starts_statement = false;
  /// What its form is given: for an instruction, that of each operand.
  std::array<Offset, most_arguments> arguments{};
  /// For a line of a list that is more than a mnemonic and operands.
  std::string spelling{};

  /// "ADD D0 K1 D2".
  std::string text() const;
};

/// Where Structured Text names a device, or anything names a variable that lies on devices.
struct Reference {
  /// The first that was written for it.
  StatementIndex statement = 0;
  Location location;
  Extent extent;
  Type type = Type::bit;
  Access access = Access::read;
  /// For a BOOL within the first byte, which bit.
  int bit = -1;
  /// An index or a pointer chooses from the extent.
  bool is_uncertain = false;
};

/// The statements that the IEC compiler has written for one unit. A function block has a body for each
/// instance, and may have one more that several instances share.
struct UnitBody {
  std::string unit;
  StatementIndex first = 0;
  StatementIndex end = 0;
  /// Where its variables lie.
  Offset variables = 0;
  /// In a shared body, the place of a number that says that instead, at each call. Otherwise 0.
  Offset base = 0;

  bool is_shared() const { return base != 0; }
};

struct InterruptRoutine {
  InterruptPointer pointer;
  StatementIndex label = 0;
};

/// What its author has written about a statement, in the words of GX Works.
struct Remarks {
  /// The lines of comment above it.
  std::vector<std::string> statements;
  /// The comment beside it.
  std::string note;
};

inline constexpr std::string_view edge_name_prefix = "edge:";

struct Program {
  ModelPtr model;
  /// The last is END.
  std::vector<Statement> statements;
  /// In the order of their statements.
  std::vector<UnitBody> bodies;
  /// By pointer number.
  std::map<std::int64_t, StatementIndex> labels;
  /// The label of each interrupt routine, in the order in which they run.
  std::vector<InterruptRoutine> interrupts;
  /// In the order of their priorities. With any, the main program is empty.
  std::vector<Task> tasks;
  /// The model's memory at power-on, and after it the constants and what statements remember.
  Memory memory;
  /// The places of constants of up to eight bytes.
  std::vector<Offset> constants;
  /// What survives STOP and a power cut.
  std::vector<Extent> latched;
  /// Those of them that are edge memory, each by a name that another program would give it too.
  std::map<std::string, Offset> latched_edges;
  /// What survives a cold reset and a download.
  std::vector<Extent> persistent;
  /// Where STOP keeps all values, going to RUN clears those that are not latched.
  bool clears_at_start = false;
  /// Null on a model that has none.
  std::shared_ptr<const Variables> variables;
  std::vector<Leaf> retained;
  std::vector<CounterAxisSpec> axes;
  /// Its axes include those.
  MotionSetup motion;
  /// Those that Structured Text names, as a user would.
  std::set<std::string> named_devices;
  std::vector<Reference> references;
  /// Its statements alone say all that its files do.
  bool is_plain_list = true;
  /// Its size as the vendor counts it.
  int steps = 0;
  /// Its files as plain lists or Structured Text, and then its device comments that came apart from those.
  std::vector<SourcePtr> sources;
  /// As GX Works names it, if a file's CPU chose the model.
  std::string cpu;
  DeviceComments comments;
  std::map<StatementIndex, Remarks> remarks;

  /// Of a device, or of an operand or value that rests on one, such as K4M0 or D0:i32; or nothing.
  std::string_view comment_of(std::string_view device) const { return comments.of(device); }
  const Remarks& remarks_at(StatementIndex index) const;
  /// Null for a statement that belongs to no unit.
  const UnitBody* body_at(StatementIndex index) const;

  /// The neighbours of a statement, NOPs and generated ones aside. There is none before the first.
  const Statement* before(StatementIndex index) const;
  const Statement& after(StatementIndex index) const;
  bool follows(StatementIndex index, Role role) const;
};

using ProgramPtr = std::shared_ptr<const Program>;

enum class Comments { dropped, kept };

/// One instruction a line, in plain spelling, after a comment that names `model_name`.
std::string write_list(const Program& program, std::string_view model_name,
                       Comments comments = Comments::dropped);

}  // namespace hashigo
