//! Borrows the solver's input from R's lists, without copying a vector of any size.

use extendr_api::prelude::{Attributes, Conversions, Rinternals, Robj};
use foglasso_core::{
    Control, Family, Lambdas, Matrix, Method, Overlap, Problem, Response, Sets, Ties,
};

use crate::run::Failure;

type Result<T> = std::result::Result<T, Failure>;

fn malformed(name: &str) -> Failure {
    Failure::Internal(format!("`{name}` reached the solver with the wrong type"))
}

/// A double vector, or an empty one for `NULL`.
pub fn doubles<'a>(object: &'a Robj, name: &str) -> Result<&'a [f64]> {
    if object.is_null() {
        return Ok(&[]);
    }
    object.as_real_slice().ok_or_else(|| malformed(name))
}

/// Named R objects, kept alive for as long as slices of them are in use.
pub struct Held {
    fields: Vec<(&'static str, Robj)>,
    /// The fields that are lists themselves.
    lists: Vec<(&'static str, Held)>,
}

impl Held {
    pub fn list(object: &Robj) -> Result<Self> {
        let fields: Vec<_> = object.as_list().ok_or_else(|| malformed("a list"))?.iter().collect();
        let lists = fields.iter().filter(|(_, field)| field.is_list());
        let lists =
            lists.map(|(name, field)| Ok((*name, Self::list(field)?))).collect::<Result<_>>()?;
        Ok(Self { fields, lists })
    }

    pub fn tasks(object: &Robj) -> Result<Vec<Self>> {
        object
            .as_list()
            .ok_or_else(|| malformed("tasks"))?
            .values()
            .map(|task| Self::list(&task))
            .collect()
    }

    /// A dense matrix, or the slots of a `dgCMatrix`.
    pub fn matrix(object: &Robj) -> Self {
        let slots = ["dim", "Dim", "i", "p", "x"].into_iter();
        let mut fields: Vec<_> =
            slots.filter_map(|name| Some((name, object.get_attrib(name)?))).collect();
        fields.push(("values", object.clone()));
        Self { fields, lists: Vec::new() }
    }

    /// A field that is present and not `NULL`.
    fn find(&self, name: &str) -> Option<&Robj> {
        self.fields.iter().find(|field| field.0 == name && !field.1.is_null()).map(|field| &field.1)
    }

    fn get<'a, T>(&'a self, name: &str, convert: impl Fn(&'a Robj) -> Option<T>) -> Result<T> {
        self.find(name).and_then(convert).ok_or_else(|| malformed(name))
    }

    fn inner(&self, name: &str) -> Result<&Self> {
        self.lists
            .iter()
            .find(|list| list.0 == name)
            .map(|list| &list.1)
            .ok_or_else(|| malformed(name))
    }

    fn doubles(&self, name: &str) -> Result<&[f64]> {
        self.find(name).map_or(Ok(&[]), |field| doubles(field, name))
    }

    fn integers(&self, name: &str) -> Result<&[i32]> {
        self.get(name, Robj::as_integer_slice)
    }

    fn number(&self, name: &str) -> Result<f64> {
        self.get(name, |field| field.as_real().or(field.as_integer().map(f64::from)))
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        Ok(self.number(name)? as usize)
    }

    fn flag(&self, name: &str) -> Result<bool> {
        self.get(name, Robj::as_bool)
    }

    fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        self.get(name, |field| {
            choices.iter().find(|choice| Some(choice.0) == field.as_str()).map(|choice| choice.1)
        })
    }

    pub fn as_matrix(&self) -> Result<Matrix<'_>> {
        let dense = self.find("dim").is_some();
        let &[rows, columns] = self.integers(if dense { "dim" } else { "Dim" })? else {
            return Err(malformed("x"));
        };
        Ok(if dense {
            Matrix::dense(rows as usize, columns as usize, self.doubles("values")?)?
        } else {
            Matrix::sparse(
                rows as usize,
                self.integers("p")?,
                self.integers("i")?,
                self.doubles("x")?,
            )?
        })
    }

    pub fn as_sets(&self) -> Result<Sets<'_>> {
        Ok(Sets {
            genes: self.integers("index")?,
            sizes: self.integers("size")?,
            weights: self.doubles("weight")?,
        })
    }

    pub fn as_response(&self) -> Result<Response<'_>> {
        let family = match self.get("family", Robj::as_str)? {
            "gaussian" => Family::Gaussian,
            "binomial" => Family::Binomial,
            "poisson" => Family::Poisson,
            "multinomial" => Family::Multinomial(self.count("classes")?),
            "cox" => Family::Cox(
                self.doubles("status")?,
                self.choice("ties", &[("efron", Ties::Efron), ("breslow", Ties::Breslow)])?,
            ),
            _ => return Err(malformed("family")),
        };
        Ok(Response { family, y: self.doubles("y")?, weights: self.doubles("weights")? })
    }

    pub fn as_problem<'a>(&'a self, x: &'a Matrix<'a>) -> Result<Problem<'a>> {
        let lambdas = match self.find("lambda") {
            Some(_) => Lambdas::Given(self.doubles("lambda")?),
            None => Lambdas::Geometric {
                count: self.count("nlambda")?,
                ratio: self.number("lambda_min_ratio")?,
            },
        };
        Ok(Problem {
            x,
            rows: self
                .integers("rows")?
                .iter()
                .map(|&row| (row as usize).wrapping_sub(1))
                .collect(),
            response: self.inner("response")?.as_response()?,
            offset: self.doubles("offset")?,
            covariates: self.doubles("covariates")?,
            sets: self.inner("sets")?.as_sets()?,
            usable: self
                .get("use", Robj::as_logical_slice)?
                .iter()
                .map(|usable| usable.is_true())
                .collect(),
            penalty_factor: self.doubles("penalty_factor")?,
            overlap: self
                .choice("overlap", &[("sum", Overlap::Sum), ("latent", Overlap::Latent)])?,
            alpha: self.number("alpha")?,
            standardize: self.flag("standardize")?,
            intercept: self.flag("intercept")?,
            lambdas,
            most_genes: self.find("dfmax").map_or(Ok(usize::MAX), |_| self.count("dfmax"))?,
        })
    }

    pub fn as_control(&self, task: &Self) -> Result<Control> {
        Ok(Control {
            tolerance: self.number("tol")?,
            iterations: self.count("maxit")?,
            method: self.choice("method", &[("auto", Method::Auto), ("paper", Method::Paper)])?,
            trace: self.flag("trace")?,
            set_norms: task.flag("set_norms")?,
        })
    }
}
