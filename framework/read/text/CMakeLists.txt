find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

opinfer_add_part(io PUBLIC opinfer::core PRIVATE fmt::fmt Iconv::Iconv PkgConfig::Utf8proc)
