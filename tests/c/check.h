/* What the tests of the C API share. The first expectation that fails ends the program. */
#include <chronospline.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

#define EXPECT(condition) expect(condition, #condition, __FILE__, __LINE__)
#define NEAR(a, b, tolerance) EXPECT(fabs((a) - (b)) <= (tolerance))
#define OK(call) EXPECT((call) == CHS_OK)
#define FAILS(call, status, words) EXPECT((call) == (status) && strstr(chs_error_message(), words))
#define REFUSED(call, words) FAILS(call, CHS_INVALID_INPUT, words)

void expect(int holds, const char *condition, const char *file, int line);

/* On (0, 2) from time 1 to 3, with u = 0 at both ends. It takes and frees `source`. */
chs_solver *bar_with(chs_field *source);
/* The same bar with a known solution. */
chs_solver *bar_with_exact(const char *formula);

size_t size_of(const chs_solver *solver, const char *name);
double last(const chs_solver *solver, const char *name);
/* Valid until the next call. */
const char *report_text(const chs_solver *solver, const char *name);
void solve_and_bound(chs_solver *solver);

void test_callbacks(void);
void test_cycles(void);
void test_definitions(void);
void test_files(int with_page);
void test_layers(void);
void test_misuse(void);
void test_steps(void);
