// The entry point for libFuzzer. FUZZ_TARGET chooses the reader; see scripts/fuzz.
#include <archive.h>
#include <archive_entry.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "fuzz/targets.hpp"

namespace {

void add_member(archive* zip, const std::string& name, std::string_view content) {
  archive_entry* entry = archive_entry_new();
  archive_entry_set_pathname(entry, name.c_str());
  archive_entry_set_filetype(entry, AE_IFREG);
  archive_entry_set_size(entry, std::ssize(content));
  if (archive_write_header(zip, entry) == ARCHIVE_OK)
    archive_write_data(zip, content.data(), content.size());
  archive_entry_free(entry);
}

/// Checksums would stop nearly every mutation of an archive, so its members are mutated instead.
/// Form feeds part them. They take the given names, and then the one in their first line.
void write_zip(int file, std::string_view members, const std::vector<std::string>& names) {
  archive* zip = archive_write_new();
  archive_write_set_format_zip(zip);
  archive_write_zip_set_compression_store(zip);
  archive_write_open_fd(zip, file);
  for (std::size_t i = 0; !members.empty(); ++i) {
    const std::string_view member = members.substr(0, members.find('\f'));
    members.remove_prefix(std::min(member.size() + 1, members.size()));
    const std::size_t line = std::min(member.find('\n'), member.size());
    if (i < names.size()) {
      add_member(zip, names[i], member);
    } else {
      add_member(zip, std::string(member.substr(0, line)), member.substr(line));
    }
  }
  archive_write_free(zip);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const char* const chosen = std::getenv("FUZZ_TARGET");
  static const std::string target = chosen == nullptr ? "auto" : chosen;
  static const std::vector<std::string> workbook_parts = {
      "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml", "xl/workbook.xml",
      "xl/_rels/workbook.xml.rels"};
  static const int file = ::memfd_create("input", 0);
  const std::string_view input(reinterpret_cast<const char*>(bytes), size);
  const bool zipped = target == "xlsx" || target == "zip";
  if (::ftruncate(file, 0) != 0 || ::lseek(file, 0, SEEK_SET) != 0) std::abort();
  if (zipped && !input.starts_with("PK")) {
    write_zip(file, input, target == "xlsx" ? workbook_parts : std::vector<std::string>());
  } else if (::write(file, bytes, size) != static_cast<ssize_t>(size)) {
    std::abort();
  }
  netspread::test::read_or_refuse(zipped ? "auto" : target,
                                  "/proc/self/fd/" + std::to_string(file));
  return 0;
}
