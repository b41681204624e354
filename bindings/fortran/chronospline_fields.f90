!> Fields, and the names that their formulas can use.
module chronospline_fields
  use, intrinsic :: iso_c_binding
  use chronospline_c
  use chronospline_base
  use chronospline_callbacks
  implicit none
  private
  public :: chs_field, chs_definitions

  !> A scalar function of space and time.
  type, extends(chs_handle) :: chs_field
  contains
    procedure :: constant, formula
    procedure, private :: from_function, from_batch
    generic :: callback => from_function, from_batch
    procedure :: free => free_field
  end type

  !> Named constants, formulas and tables of measured data.
  type, extends(chs_handle) :: chs_definitions
  contains
    procedure :: create, add_constant, add_formula, add_table, read_tables
    procedure :: free => free_definitions
  end type

contains

  !> Makes a field that has one value everywhere.
  subroutine constant(self, value, stat, errmsg)
    class(chs_field), intent(inout) :: self
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_field_constant(value, made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes a field from a formula in x, y, z, t and the names of `definitions`.
  subroutine formula(self, text, definitions, stat, errmsg)
    class(chs_field), intent(inout) :: self
    character(*), intent(in) :: text
    type(chs_definitions), intent(in), optional :: definitions
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_check_version(CHS_HEADER_VERSION)
    if (present(definitions)) then
      status = chs_field_formula_with(c_text(text), definitions%pointer, made)
    else if (status == CHS_OK) then
      status = chs_field_formula(c_text(text), made)
    end if
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes a field from a function, which must outlive every problem and solver that gets it.
  !> The bound is an estimate without the sizes of its smallest feature. With `thread_safe`, the
  !> solver's own threads call it, several at once.
  subroutine from_function(self, f, feature_length, feature_duration, thread_safe, stat, errmsg)
    class(chs_field), intent(inout) :: self
    procedure(chs_function) :: f
    real(c_double), intent(in), optional :: feature_length, feature_duration
    logical, intent(in), optional :: thread_safe
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(host_code), pointer :: host

    allocate (host)
    host%pointwise => f
    call from_host(self, host, feature_length, feature_duration, thread_safe, stat, errmsg)
  end subroutine

  !> The same from a copy of an object.
  subroutine from_batch(self, object, feature_length, feature_duration, thread_safe, stat, errmsg)
    class(chs_field), intent(inout) :: self
    class(chs_batch_function), intent(in) :: object
    real(c_double), intent(in), optional :: feature_length, feature_duration
    logical, intent(in), optional :: thread_safe
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(host_code), pointer :: host

    allocate (host)
    allocate (host%batch, source=object)
    call from_host(self, host, feature_length, feature_duration, thread_safe, stat, errmsg)
  end subroutine

  !> Hands `host` to the library, which releases it with the field's last holder.
  subroutine from_host(self, host, feature_length, feature_duration, thread_safe, stat, errmsg)
    class(chs_field), intent(inout) :: self
    type(host_code), pointer, intent(inout) :: host
    real(c_double), intent(in), optional :: feature_length, feature_duration
    logical, intent(in), optional :: thread_safe
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: length, duration
    integer(c_int32_t) :: flag
    type(c_ptr) :: made
    integer(c_int) :: status

    length = 0
    duration = 0
    flag = 0
    if (present(feature_length)) length = feature_length
    if (present(feature_duration)) duration = feature_duration
    if (present(thread_safe)) flag = merge(1_c_int32_t, 0_c_int32_t, thread_safe)
    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_field_callback(field_entry(), c_loc(host), &
                                                      destructor_entry(), flag, length, duration, &
                                                      made)
    if (status /= CHS_OK) deallocate (host)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  subroutine free_field(self, stat, errmsg)
    class(chs_field), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%forget(chs_field_free(self%pointer), stat, errmsg)
  end subroutine

  !> Makes definitions without any name.
  subroutine create(self, stat, errmsg)
    class(chs_definitions), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_definitions_new(made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Names a number.
  subroutine add_constant(self, name, value, stat, errmsg)
    class(chs_definitions), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_definitions_add_constant(self%pointer, c_text(name), value), stat, errmsg)
  end subroutine

  !> Names a formula, which may use the names added before.
  subroutine add_formula(self, name, text, stat, errmsg)
    class(chs_definitions), intent(inout) :: self
    character(*), intent(in) :: name, text
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_definitions_add_formula(self%pointer, c_text(name), c_text(text)), stat, errmsg)
  end subroutine

  !> Names a table. `interpolation` is "linear", "step" or "smooth".
  subroutine add_table(self, name, arguments, values, interpolation, stat, errmsg)
    class(chs_definitions), intent(inout) :: self
    character(*), intent(in) :: name, interpolation
    real(c_double), intent(in) :: arguments(:), values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_definitions_add_table(self%pointer, c_text(name), arguments, &
                                          length_of(arguments), values, length_of(values), &
                                          c_text(interpolation)), stat, errmsg)
  end subroutine

  !> Names the tables of a CSV file: the one with the heading `column`, or all if that is blank.
  subroutine read_tables(self, name, path, column, interpolation, stat, errmsg)
    class(chs_definitions), intent(inout) :: self
    character(*), intent(in) :: name, path, column, interpolation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_definitions_read_tables(self%pointer, c_text(name), c_text(path), &
                                            c_text(column), c_text(interpolation)), stat, errmsg)
  end subroutine

  subroutine free_definitions(self, stat, errmsg)
    class(chs_definitions), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%forget(chs_definitions_free(self%pointer), stat, errmsg)
  end subroutine

end module
