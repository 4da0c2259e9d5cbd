/* What scripts/deps makes of systems that are not this one. Each is a folder of stand-ins, and is
 * all that is on the PATH. */
#include <stdlib.h>
#include <string.h>

#include "support/testing.h"

#define BREW "brew/opt"

static void add_tool(const char *name, const char *script)
{
    scratch_file(formatted("system/bin/%s", name), formatted("#!/bin/sh\n%s\n", script));
    assert_int_equal(shell("chmod +x system/bin/%s", name).status, 0);
}

static void add_module(const char *folder, const char *name, const char *fields)
{
    shell("mkdir -p system/%s", folder);
    scratch_file(formatted("system/%s/%s.pc", folder, name),
                 formatted("Name: %s\nDescription:\nVersion: 1\n%s\n", name, fields));
}

static int make_bare_system(void **state)
{
    (void)state;
    return shell(
               "rm -rf system; mkdir -p system/bin system/pc; for tool in awk cut dirname find ln "
               "mkdir mktemp pkg-config readlink rm sed tr; do "
               "ln -s \"$(command -v $tool)\" system/bin/; done")
        .status;
}

static Ran deps(const char *arguments)
{
    return shell("cd system; env -i PATH=\"$PWD/bin\" HOME=\"$PWD\" PKG_CONFIG_LIBDIR=\"$PWD/pc\" "
                 "\"$ROOT/scripts/deps\" %s",
                 arguments);
}

TEST(with_homebrew_only_its_own_ncurses_will_do)
{
    add_tool("brew", "case $1 in --prefix) echo \"$HOME/brew\" ;; *) echo \"brew $*\" ;; esac");
    add_module("pc", "ncursesw", "Libs: -lncurses"); /* as Homebrew describes that of macOS */
    const Ran refused = deps("libs ncursesw");
    assert_int_equal(refused.status, 1);
    assert_contains(refused.err, "needs: ncurses.");
    assert_contains(strstr(deps("install").out, "brew install"), " ncurses ");

    add_module(BREW "/ncurses/lib/pkgconfig", "ncursesw",
               "Libs: -L/brewed/lib -lncursesw\nCflags: -I/brewed/include");
    assert_contains(deps("libs ncursesw").out, "-L/brewed/lib -lncursesw");
    assert_contains(deps("cflags ncursesw").out, "-isystem /brewed/include");
    assert_lacks(deps("install").out, " ncurses ");
}

TEST(an_old_cjson_under_a_prefix_of_ones_own_is_found_and_runs)
{
    add_module("pc", "libcjson",
               "includedir=/own/include\nLibs: -L/own/lib -lcjson\nCflags: -I${includedir}");
    assert_contains(deps("cflags libcjson").out, "-isystem /own/include/cjson");
    assert_contains(deps("libs libcjson").out, "-Wl,-rpath,/own/lib");
}

TEST(without_root_what_is_missing_is_unpacked_at_home)
{
    static const char *const present[] = {"ncursesw", "readline", "zlib", "cmocka", NULL};
    for (const char *const *module = present; *module; module++)
        add_module("pc", *module, formatted("Libs: -lsystem-%s", *module));
    add_tool("apt-cache", "echo '  Depends: libcjson1'; echo '  Depends: libc6'");
    add_tool("apt-get", "case $* in *download*) exit 100 ;; esac");
    add_tool("dpkg-deb", "mkdir -p \"$3/usr/include/cjson\" \"$3/usr/lib/any-linux-gnu\"");
    assert_int_equal(deps("unpack").status, 100);
    assert_contains(deps("libs libcjson").err, "make home-deps");

    add_tool("apt-get", "echo \"$*\"");
    assert_contains(deps("unpack").out, " download libcjson-dev libcjson1\n");
    assert_contains(deps("cflags libcjson").out, "/heapscope/deps/usr/include/cjson");
    const char *libs = deps("libs readline libcjson").out;
    assert_contains(libs, "-lsystem-readline");
    assert_contains(libs, "/heapscope/deps/usr/lib/any-linux-gnu -lcjson");
    assert_string_equal(deps("unpack").out, "");
}

TEST(without_root_dnf_is_asked_for_each_library_with_its_headers)
{
    add_tool("dnf", "echo \"$*\"");
    add_tool("uname", "echo x86_64");
    add_tool("rpm2cpio", "");
    add_tool("cpio", "mkdir -p usr/lib64");
    assert_contains(deps("unpack").out,
                    " libcmocka-devel ncurses-libs readline cjson zlib libcmocka\n");
    assert_contains(deps("libs zlib").out, "/heapscope/deps/usr/lib64 -lz");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(with_homebrew_only_its_own_ncurses_will_do, make_bare_system),
        cmocka_unit_test_setup(an_old_cjson_under_a_prefix_of_ones_own_is_found_and_runs,
                               make_bare_system),
        cmocka_unit_test_setup(without_root_what_is_missing_is_unpacked_at_home, make_bare_system),
        cmocka_unit_test_setup(without_root_dnf_is_asked_for_each_library_with_its_headers,
                               make_bare_system),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
