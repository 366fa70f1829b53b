// Lines of words and numbers, as in Pajek, UCINET and Matrix Market files.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/text_reader.hpp"

namespace netspread {

class WordReader {
 public:
  struct Syntax {
    std::string_view comment_marks;  // at the start of a line
    bool commas_separate = false;
    bool signs_are_words = false;  // = and :
  };

  WordReader(TextReader& source, Syntax rules) : text(source), syntax(rules) {}

  /// Moves to the next line that has words. Double quotes keep a word together, and are dropped.
  bool next_line();
  /// The next word that was not yet taken, on this line or a later one; false at the end.
  bool next_word(std::string_view& word);
  /// Leaves nothing of this line for next_word().
  void finish_line() { taken_ = words.size(); }
  bool line_is_finished() const { return taken_ == words.size(); }

  /// Refuses anything but a whole number in this range. `what` is like "the vertex".
  std::uint64_t whole(std::string_view word, std::string_view what, std::uint64_t low,
                      std::uint64_t high) const;
  double number(std::string_view word) const;

  TextReader& text;
  Syntax syntax;
  /// These are valid until the reader moves to another line.
  std::string_view line;
  std::vector<std::string_view> words;

 private:
  void split();

  std::size_t taken_ = 0;
};

/// Replaces &amp;, &quot;, &#233;, &uuml; and the like. Other ampersands stay.
std::string without_entities(std::string_view text);

}  // namespace netspread
