// Writes the statements of Structured Text.
#pragma once

#include "language/iec/expressions.hpp"

namespace hashigo::iec {

/// Mistakes are reported, and it goes on with the next statement.
class Statements {
 public:
  Statements(Compiler& compiler, const Scope& scope)
      : compiler_(compiler),
        emit_(compiler.emit),
        values_(compiler.values),
        scope_(scope),
        end_(emit_.new_label()) {}

  void write(const std::vector<Stmt>& code);
  /// Those that are no constants: at a unit's first call, or at each for what starts afresh.
  void write_initial_values();

  /// Where RETURN goes.
  Emitter::Label end() const { return end_; }
  /// For a jump; and for the label itself, which is placed here.
  Emitter::Label label(const SourcePtr& source, const Token& name);
  void place_label(const SourcePtr& source, const Token& name);
  /// After the whole unit.
  void check_labels();

 private:
  struct NamedLabel {
    Emitter::Label label;
    Location first_use;
    std::string_view spelling;
    bool is_placed = false;
  };

  struct Loop {
    Emitter::Label next;
    Emitter::Label exit;
  };

  /// Starts a statement or a condition at that token, and reports what `action` throws.
  template <class Action>
  bool at(const Token& token, Action action);
  void statement(const Stmt& stmt);
  void assignment(const Stmt& stmt);
  void branch_unless(const Expr& condition, Emitter::Label target);
  void choice(const Stmt& stmt);
  void selection(const Stmt& stmt);
  void counted_loop(const Stmt& stmt);
  void open_loop(const Stmt& stmt);
  void body(const Stmt::Arm& arm, Loop loop);
  /// In memory that the statements within do not use.
  Value kept(const Value& value);

  Compiler& compiler_;
  Emitter& emit_;
  Values& values_;
  const Scope& scope_;
  Emitter::Label end_;
  std::map<std::string, NamedLabel> labels_;
  std::vector<Loop> loops_;
};

}  // namespace hashigo::iec
