def pytest_addoption(parser):
    parser.addoption("--ranks", default="3", help="the numbers of ranks to compare, as in 1,2,3,4")


def pytest_generate_tests(metafunc):
    if "ranks" in metafunc.fixturenames:
        metafunc.parametrize("ranks", [int(n) for n in metafunc.config.option.ranks.split(",")])
