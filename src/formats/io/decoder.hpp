#pragma once

#include <iconv.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include "base/context.hpp"

namespace netspread {

/// Turns a file's bytes into UTF-8 with "\n" line ends, a block at a time. UTF-16 and UTF-32 are
/// told from the first bytes. Other text is UTF-8 if it can be; if not, it is in the code page that
/// --encoding or an XML declaration names, or else in Windows-1252, with a note.
class Decoder {
 public:
  /// `start` is the first few hundred bytes, which decode() must be given too.
  Decoder(std::string_view start, std::string file_name, Context& context);

  /// Appends to `text`. An empty block ends the file. If some bytes are not text, it appends what
  /// comes before them and returns the cause.
  std::optional<std::string> decode(std::string_view block, std::string& text);

 private:
  bool open(const std::string& encoding);
  bool copy_utf8(std::string_view& bytes, std::string& text);
  bool convert(std::string_view& bytes, std::string& text);
  void flush(std::string& text);
  void unify_line_ends(std::string& text, std::size_t from);

  std::string file_name_;
  Context& context_;
  std::string encoding_ = "UTF-8";
  std::string code_page_;  // as named, or empty
  std::unique_ptr<void, int (*)(iconv_t)> converter_{nullptr, iconv_close};
  std::size_t mark_length_ = 0;
  std::string unfinished_;  // a character that the last block cut in two
  bool seen_utf8_ = false;
  bool after_return_ = false;
};

}  // namespace netspread
