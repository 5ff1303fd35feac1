//! Prints the points, weights and labels of a file's first record: `points FILE`.

use std::process::ExitCode;

fn main() -> ExitCode {
    let source = std::env::args_os().nth(1).unwrap_or("-".into());
    let cloud = match gw_io::read(source).and_then(|file| file.cloud(&Default::default())) {
        Ok(cloud) => cloud,
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::from(2);
        }
    };
    cloud.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    for (i, point) in cloud.points.rows().into_iter().enumerate() {
        let weight = cloud.weights.as_ref().map_or(1.0, |weights| weights[i]);
        let label = cloud.labels.as_ref().map_or("", |labels| &labels[i]);
        println!("{:?} {weight} {label}", point.to_vec());
    }
    ExitCode::SUCCESS
}
