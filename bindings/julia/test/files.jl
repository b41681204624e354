holds(path, words) = occursin(words, read(path, String))

@testset "results go to files" begin
    cd(mktempdir()) do
        growing = moving_geometry([box(1), box(2)], [0, 1])
        write_geometry("rod.txt", growing; time = 0.5)
        write_figure("rod.svg", growing)
        @test status_of(() -> write_geometry("rod.txt", growing)) == :unsupported
        @test holds("rod.txt", "0.0 1.5") && holds("rod.svg", ">left<")

        problem = Problem(growing, (0, 1); source = (x, t) -> x[1] * t)
        add_point!(problem, "sensor", [0.5])
        solver = Solver(problem; slabs_count = 2, adapt_max_steps = 0)

        keep_series!(solver, "heat.pvd"; times = 0:0.5:1)
        keep_checkpoint!(solver, "heat.chk"; seconds = 60)
        keep_slabs!(solver)
        run!(solver)
        write_result("outputs.csv", solver)
        write_result("end.xml", solver; times = [1])
        write_figure("solution.svg", solver, "solution"; time = 0.25)
        write_html("report.html", solver; title = "A growing rod")
        again = load_checkpoint("heat.chk", problem)

        @test holds("heat.pvd", "heat_0000.vtu") && holds("heat.pvd", "heat_0002.vtu")
        @test holds("outputs.csv", "t,sensor") && holds("end.xml", "THBSpline1")
        @test holds("solution.svg", "t = 0.25") && holds("report.html", "<h1>A growing rod")
        save_checkpoint("again.chk", again)
        @test solution_coefficients(load_checkpoint("again.chk")) == solution_coefficients(solver)
    end
end
