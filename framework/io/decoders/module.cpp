#include "module.hpp"

namespace io = opinfer::io;

extern "C" const io::Decoders opinfer_decoders = {
    .gunzip = io::gunzip,
    .zip_members = [](io::Packed file) { return io::ZipArchive(file).members(); },
    .unzip = [](io::Packed file, const std::string& member,
                std::int64_t limit) { return io::ZipArchive(file).read(member, limit); },
    .workbook_sheets = io::workbook_sheets,
    .read_worksheet = io::read_worksheet,
    .read_stata = io::read_stata,
    .read_spss = io::read_spss};
