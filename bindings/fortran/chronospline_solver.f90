!> A solver's everyday procedures: options, runs, the report and evaluation.
!>
!> Procedures that can reach a callback are recursive, as that may use another solver.
module chronospline_solver
  use, intrinsic :: iso_c_binding
  use chronospline_c
  use chronospline_base
  use chronospline_callbacks
  use chronospline_problem
  implicit none
  private
  public :: everyday_solver

  !> The part of `chs_solver` that most programs need.
  type, extends(chs_handle) :: everyday_solver
  contains
    procedure :: create, parse, run, set_interrupt, report_value, report_text, guaranteed
    procedure :: quantity_width, evaluate_parameters, distribute
    procedure :: read => read_solver
    procedure :: size => solver_size
    procedure :: free => free_solver
    procedure, private :: set_scalar, set_reals, set_integers, evaluate_point, evaluate_points
    generic :: set_option => set_scalar, set_reals, set_integers
    generic :: evaluate => evaluate_point, evaluate_points
  end type

contains

  !> Makes a solver with the default options. Later changes to `problem` do not reach it.
  subroutine create(self, problem, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    type(chs_problem), intent(in) :: problem
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_solver_new(problem%pointer, made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes a solver from a problem file.
  subroutine read_solver(self, path, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_solver_read(c_text(path), made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes a solver from the `content` of a problem file, whose paths are relative to `directory`.
  subroutine parse(self, content, directory, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    character(*), intent(in) :: content, directory
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_solver_parse(c_text(content), c_text(directory), made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  subroutine free_solver(self, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%forget(chs_solver_free(self%pointer), stat, errmsg)
  end subroutine

  !> Sets an option, such as "adapt.tolerance", to a number, a logical or the name of a choice.
  recursive subroutine set_scalar(self, key, value, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    character(*), intent(in) :: key
    class(*), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: number

    select type (value)
    type is (character(*))
      call finish(chs_solver_set_option_text(self%pointer, c_text(key), c_text(value)), &
                  stat, errmsg)
      return
    type is (logical)
      number = merge(1, 0, value)
    class default
      if (.not. as_number(value, number)) then
        call refuse(CHS_INVALID_INPUT, trim(key)//" needs a number, a logical or text", &
                    stat, errmsg)
        return
      end if
    end select
    call finish(chs_solver_set_option(self%pointer, c_text(key), number), stat, errmsg)
  end subroutine

  recursive subroutine set_reals(self, key, values, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_double), intent(in) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_solver_set_option_array(self%pointer, c_text(key), values, length_of(values)), &
                stat, errmsg)
  end subroutine

  recursive subroutine set_integers(self, key, values, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    character(*), intent(in) :: key
    integer, intent(in) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_reals(self, key, real(values, c_double), stat, errmsg)
  end subroutine

  !> Solves, bounds and refines until the tolerance or a limit is reached. A limit is no failure,
  !> but makes `succeeded` false.
  recursive subroutine run(self, succeeded, progress, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    logical, intent(out), optional :: succeeded
    procedure(chs_watcher), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(host_code), target :: host
    type(c_funptr) :: callback
    integer(c_int32_t) :: flag

    callback = c_null_funptr
    if (present(progress)) then
      host%watcher => progress
      callback = progress_entry()
    end if
    flag = 0
    call finish(chs_solver_run(self%pointer, callback, c_loc(host), flag), stat, errmsg)
    if (present(succeeded)) succeeded = flag /= 0
  end subroutine

  !> Sets a function that is asked about every 100 ms whether to stop. Without one, removes it.
  subroutine set_interrupt(self, interrupt, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    procedure(chs_interrupt), optional :: interrupt
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(host_code), pointer :: host
    integer(c_int) :: status

    if (present(interrupt)) then
      allocate (host)
      host%interrupt => interrupt
      status = chs_solver_set_interrupt(self%pointer, interrupt_entry(), c_loc(host), &
                                        destructor_entry())
      if (status /= CHS_OK) deallocate (host)
    else
      status = chs_solver_set_interrupt(self%pointer, c_null_funptr, c_null_ptr, c_null_funptr)
    end if
    call finish(status, stat, errmsg)
  end subroutine

  !> Shares all later work among the MPI ranks of a communicator; by default, all processes.
  subroutine distribute(self, communicator, stat, errmsg)
    class(everyday_solver), intent(inout) :: self
    integer, intent(in), optional :: communicator
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: handle

    handle = -1
    if (present(communicator)) handle = communicator
    call finish(chs_solver_distribute(self%pointer, handle), stat, errmsg)
  end subroutine

  !> A current size by `name`, such as "unknowns", "cells" or "steps"; 0 after a failure.
  integer function solver_size(self, name, stat, errmsg)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: n

    n = 0
    solver_size = 0
    call finish(chs_solver_size(self%pointer, c_text(name), n), stat, errmsg)
    if (n < huge(0)) then
      solver_size = int(n)
    else
      call refuse(CHS_LIMIT_EXCEEDED, "too many "//trim(name)//" for an integer", stat, errmsg)
    end if
  end function

  !> A number of the report, such as "bound.upper"; NaN after a failure. `step` counts from 1, or
  !> from the end if negative, and is the last by default.
  real(c_double) function report_value(self, name, step, stat, errmsg)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(in), optional :: step
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: offset

    report_value = not_a_number()
    offset = -1
    if (present(step)) then
      if (.not. numbered("steps", [abs(step)], stat, errmsg)) return
      offset = merge(step - 1, step, step > 0)
    end if
    call finish(chs_solver_report_value(self%pointer, c_text(name), offset, report_value), &
                stat, errmsg)
  end function

  !> A text of the report, such as "outcome", "caveats" or "json"; empty after a failure.
  function report_text(self, name, stat, errmsg) result(text)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: text, buffer
    character :: nothing(0)
    integer(c_size_t) :: n
    integer(c_int) :: status

    n = 0
    status = chs_solver_report_text(self%pointer, c_text(name), nothing, 0_c_size_t, n)
    allocate (character(n + 1) :: buffer)
    if (status == CHS_OK) then
      status = chs_solver_report_text(self%pointer, c_text(name), buffer, n + 1, n)
    end if
    text = ""
    if (status == CHS_OK) text = buffer(:n)
    call finish(status, stat, errmsg)
  end function

  !> Whether the report has a step, and the last one's bounds are guaranteed.
  logical function guaranteed(self, stat, errmsg)
    class(everyday_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: flag

    flag = 0
    call finish(chs_solver_guaranteed(self%pointer, flag), stat, errmsg)
    guaranteed = flag /= 0
  end function

  !> How many numbers an evaluation of `quantities` gives per point; 0 after a failure.
  integer function quantity_width(self, quantities, stat, errmsg)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: quantities
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: width

    width = 0
    call finish(chs_solver_quantity_width(self%pointer, c_text(quantities), width), stat, errmsg)
    quantity_width = int(width)
  end function

  !> The `quantities`, such as "value, gradient", at the point `x` and the time `t`.
  recursive function evaluate_point(self, quantities, x, t, stat, errmsg) result(values)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: quantities
    real(c_double), intent(in) :: x(:), t
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:), column(:, :)

    allocate (column, source=evaluate_points(self, quantities, reshape(x, [size(x), 1]), [t], &
                                             stat, errmsg))
    values = column(:, 1)
  end function

  !> The same at many points: `values(:, i)` belongs to `x(:, i)` and `t(i)`.
  recursive function evaluate_points(self, quantities, x, t, stat, errmsg) result(values)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: quantities
    real(c_double), intent(in) :: x(:, :), t(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:, :)

    if (.not. prepared(self, quantities, x, t, values, stat, errmsg)) return
    call finish(chs_solver_evaluate(self%pointer, c_text(quantities), x, size(x, kind=c_size_t), &
                                    t, length_of(t), values, size(values, kind=c_size_t)), &
                stat, errmsg)
  end function

  !> The same at the parameters `xi(:, i)` and `tau(i)`, all in [0, 1], of the patch `patch`.
  recursive function evaluate_parameters(self, quantities, patch, xi, tau, stat, errmsg) &
    result(values)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: quantities
    integer, intent(in) :: patch
    real(c_double), intent(in) :: xi(:, :), tau(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:, :)

    if (.not. prepared(self, quantities, xi, tau, values, stat, errmsg)) return
    if (.not. numbered("patches", [patch], stat, errmsg)) return
    call finish(chs_solver_evaluate_parameters( &
                self%pointer, c_text(quantities), offset_of(patch), xi, size(xi, kind=c_size_t), &
                tau, length_of(tau), values, size(values, kind=c_size_t)), stat, errmsg)
  end function

  !> Whether an evaluation can go on. Either way it allocates `values`, and fills them with NaN.
  logical function prepared(self, quantities, x, t, values, stat, errmsg)
    class(everyday_solver), intent(in) :: self
    character(*), intent(in) :: quantities
    real(c_double), intent(in) :: x(:, :), t(:)
    real(c_double), allocatable, intent(out) :: values(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: width

    width = self%quantity_width(quantities, stat, errmsg)
    allocate (values(width, size(t)), source=not_a_number())
    prepared = .not. failed(stat)
    if (prepared .and. size(x, 2) /= size(t)) then
      prepared = .false.
      call refuse(CHS_INVALID_INPUT, "the points need one column per time", stat, errmsg)
    end if
  end function

end module
