!> The host's procedures: their interfaces, and the C callbacks that lead to them.
module chronospline_callbacks
  use, intrinsic :: iso_c_binding
  use chronospline_c
  implicit none
  private
  public :: chs_function, chs_batch_function, chs_progress, chs_watcher, chs_interrupt
  public :: chs_linear_solver
  public :: host_code, field_entry, progress_entry, interrupt_entry, linear_solver_entry
  public :: destructor_entry

  !> Extend this for a field that has parameters, works on many points at once, or can fail.
  type, abstract :: chs_batch_function
  contains
    procedure(evaluate_batch), deferred :: evaluate
  end type

  !> The state of a run.
  type :: chs_progress
    !> One of the constants CHS_EVENT_*.
    integer :: event
    !> The step's number in the report, and the size of its space. With CHS_EVENT_SLAB, the number
    !> of the slab that begins, and 0.
    integer :: step, unknowns
    !> The bounds of the last finished step; infinity and 0 before that.
    real(c_double) :: upper, lower
    !> The upper bound at which the run, or its current slab, will end; 0 while none is known.
    real(c_double) :: target
    !> Set this to end the run with CHS_CANCELLED.
    logical :: cancel = .false.
  end type

  abstract interface
    !> A field's value at the point `x` and the time `t`. NaN fails the running call.
    function chs_function(x, t) result(value)
      import :: c_double
      real(c_double), intent(in) :: x(:), t
      real(c_double) :: value
    end function

    !> Sets `values(i)` for the point `x(:, i)` and the time `t(i)`, and `stat` to 0 if that worked.
    subroutine evaluate_batch(self, x, t, values, stat)
      import :: chs_batch_function, c_double
      class(chs_batch_function), intent(in) :: self
      real(c_double), intent(in) :: x(:, :), t(:)
      real(c_double), intent(out) :: values(:)
      integer, intent(out) :: stat
    end subroutine

    !> Follows a run.
    subroutine chs_watcher(progress)
      import :: chs_progress
      type(chs_progress), intent(inout) :: progress
    end subroutine

    !> Whether to stop the running call.
    logical function chs_interrupt()
    end function

    !> Solves a system in compressed rows, numbered from 1, and sets `stat` to 0 if that worked.
    !> `solution` comes with a first guess.
    subroutine chs_linear_solver(row_starts, columns, values, right_side, solution, stat)
      import :: c_double
      integer, intent(in) :: row_starts(:), columns(:)
      real(c_double), intent(in) :: values(:), right_side(:)
      real(c_double), intent(inout) :: solution(:)
      integer, intent(out) :: stat
    end subroutine
  end interface

  !> What the `user` pointer of a C callback points to. One component is set.
  type :: host_code
    procedure(chs_function), pointer, nopass :: pointwise => null()
    class(chs_batch_function), allocatable :: batch
    procedure(chs_watcher), pointer, nopass :: watcher => null()
    procedure(chs_interrupt), pointer, nopass :: interrupt => null()
    procedure(chs_linear_solver), pointer, nopass :: linear_solver => null()
  end type

contains

  ! Each address goes through a typed pointer, so that the compiler compares the callback with the
  ! header's declaration.

  type(c_funptr) function field_entry()
    procedure(chs_field_fn), pointer :: typed
    typed => call_field
    field_entry = c_funloc(typed)
  end function

  type(c_funptr) function progress_entry()
    procedure(chs_progress_fn), pointer :: typed
    typed => call_watcher
    progress_entry = c_funloc(typed)
  end function

  type(c_funptr) function interrupt_entry()
    procedure(chs_interrupt_fn), pointer :: typed
    typed => call_interrupt
    interrupt_entry = c_funloc(typed)
  end function

  type(c_funptr) function linear_solver_entry()
    procedure(chs_linear_solver_fn), pointer :: typed
    typed => call_linear_solver
    linear_solver_entry = c_funloc(typed)
  end function

  type(c_funptr) function destructor_entry()
    procedure(chs_destructor_fn), pointer :: typed
    typed => release
    destructor_entry = c_funloc(typed)
  end function

  recursive integer(c_int32_t) function call_field(user, count, dimension, x, t, values) &
    bind(c, name="")
    type(c_ptr), value :: user
    integer(c_size_t), value :: count, dimension
    real(c_double), intent(in) :: x(*), t(*)
    real(c_double), intent(inout) :: values(*)
    type(host_code), pointer :: host

    call c_f_pointer(user, host)
    call_field = evaluate(host, count, dimension, x, t, values)
  end function

  !> Gives C's flat arrays their shapes, with no copy.
  recursive integer(c_int32_t) function evaluate(host, n, d, x, t, values)
    type(host_code), intent(in) :: host
    integer(c_size_t), intent(in) :: n, d
    real(c_double), intent(in) :: x(d, n), t(n)
    real(c_double), intent(out) :: values(n)
    integer(c_size_t) :: i
    integer :: stat

    stat = 0
    if (allocated(host%batch)) then
      call host%batch%evaluate(x, t, values, stat)
    else
      do i = 1, n
        values(i) = host%pointwise(x(:, i), t(i))
      end do
    end if
    evaluate = int(stat, c_int32_t)
  end function

  recursive integer(c_int32_t) function call_watcher(user, event, step, unknowns, upper, lower, &
                                                     target) bind(c, name="")
    type(c_ptr), value :: user
    integer(c_int32_t), value :: event
    integer(c_size_t), value :: step, unknowns
    real(c_double), value :: upper, lower, target
    type(host_code), pointer :: host
    type(chs_progress) :: progress

    call c_f_pointer(user, host)
    progress = chs_progress(event, int(step) + 1, int(unknowns), upper, lower, target)
    call host%watcher(progress)
    call_watcher = merge(1_c_int32_t, 0_c_int32_t, progress%cancel)
  end function

  recursive integer(c_int32_t) function call_interrupt(user) bind(c, name="")
    type(c_ptr), value :: user
    type(host_code), pointer :: host

    call c_f_pointer(user, host)
    call_interrupt = merge(1_c_int32_t, 0_c_int32_t, host%interrupt())
  end function

  recursive integer(c_int32_t) function call_linear_solver(user, rows, entries, row_starts, &
                                                           columns, values, right_side, solution) &
    bind(c, name="")
    type(c_ptr), value :: user
    integer(c_size_t), value :: rows, entries
    integer(c_int64_t), intent(in) :: row_starts(*), columns(*)
    real(c_double), intent(in) :: values(*), right_side(*)
    real(c_double), intent(inout) :: solution(*)
    type(host_code), pointer :: host
    integer, allocatable :: starts_from_1(:), columns_from_1(:)
    integer :: stat

    call c_f_pointer(user, host)
    stat = CHS_LIMIT_EXCEEDED
    if (entries < huge(0)) allocate (starts_from_1(rows + 1), columns_from_1(entries), stat=stat)
    if (stat == 0) then
      starts_from_1(:) = int(row_starts(:rows + 1)) + 1
      columns_from_1(:) = int(columns(:entries)) + 1
      call host%linear_solver(starts_from_1, columns_from_1, values(:entries), right_side(:rows), &
                              solution(:rows), stat)
    end if
    call_linear_solver = int(stat, c_int32_t)
  end function

  recursive subroutine release(user) bind(c, name="")
    type(c_ptr), value :: user
    type(host_code), pointer :: host

    call c_f_pointer(user, host)
    deallocate (host)
  end subroutine

end module
