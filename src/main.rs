fn main() -> std::process::ExitCode {
    cutset::run()
}
