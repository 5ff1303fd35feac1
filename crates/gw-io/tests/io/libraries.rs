//! Files of many records, read piece by piece.

use std::fs;

use gw_io::Options;

use crate::support::*;

#[test]
fn a_stream_gives_what_reading_at_once_gives() {
    let (folder, options) = (tempfile::tempdir().unwrap(), Options::default());
    for (name, above) in
        [("halomethane.sdf", ""), ("halomethane.mol2", "# Score: 1\n"), ("halomethane.xyz", "")]
    {
        let record = |k: usize| {
            above.to_owned()
                + &text(name)
                    .replacen("0.63", if k == 1900 { "oops" } else { "0.63" }, 1)
                    .replace("halomethane", &format!("m{k}"))
        };
        let library = String::from_iter((1..=2000).map(record)).replace('\n', "\r\n");
        for (file, content) in [
            (name.to_owned(), library.clone().into_bytes()),
            (format!("{name}.gz"), gzip(library.as_bytes())),
        ] {
            let path = folder.path().join(file);
            fs::write(&path, content).unwrap();
            let tell = |cloud: Result<gw_io::Cloud, gw_io::Error>| {
                cloud.map(|c| (c.name, c.title, c.points)).map_err(|e| e.to_string())
            };
            let expected: Vec<_> = gw_io::read(&path).unwrap().clouds(&options).map(tell).collect();
            let mut stream = gw_io::stream(&path, &options).unwrap();
            let found: Vec<_> =
                stream.by_ref().map(|record| tell(record.unwrap().cloud(&options))).collect();
            assert!(found == expected && found.len() == 2000 && found[1899].is_err(), "{path:?}");
            assert_eq!(stream.progress(), Some(1.0));

            let picked = gw_io::read(format!("{}#1500", path.display())).unwrap();
            assert_eq!((picked.records(), &tell(picked.cloud(&options))), (2000, &expected[1499]));
        }
    }
}
